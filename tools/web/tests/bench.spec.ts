import { expect } from "@playwright/test";
import { editor, open, press, region, register, status, test } from "./fixtures";

const sum = `SUM      LA    12,0(,15)
         USING SUM,12
         LA    2,3
LOOP     AE    0,=E'1.5'
         STE   0,TOTAL
         WTO   'ADDED'
         BCT   2,LOOP
         BR    14
TOTAL    DC    E'0'
         END
`;

test.beforeEach(({ page }) => page.goto("/#bench"));

test("the editor knows card columns, assembles as you type and helps", async ({ page }) => {
  await page.getByLabel("Program", { exact: true }).selectOption("new.main.alc");
  await editor(page).click();
  await page.keyboard.press("Control+Home");
  await page.keyboard.press("End");
  await page.keyboard.type("\nHERE");
  await page.keyboard.press("Tab");
  await page.keyboard.type("MER");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("note", { name: "Help" })).toContainText(
    /Column 16.*MER R1,R2 Multiply \(Short to Long\)/,
  );
  await page.keyboard.type("2,NOWHERE");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("NOWHERE");
  await expect(page.getByRole("list", { name: "Problems" })).toContainText(/main.alc:2 error: .*NOWHERE/);

  await page.keyboard.press("Control+Backspace");
  await page.keyboard.type("4");
  await expect(page.locator(".code-gutter")).toContainText("3C24");
  await expect(page.locator(".cm-lintRange-error")).toHaveCount(0);
  await page.locator(".card-operation", { hasText: "USING" }).hover();
  await expect(page.locator(".cm-tooltip .help")).toContainText("It loads nothing");
});

test("stepping marks changes and explains, and stepping back undoes them", async ({ page }) => {
  await open(page, { "sum.alc": sum });
  await press(page, "Step");
  await press(page, "Step");
  await expect(register(page, "R2").locator("mark")).toHaveText("00000003");
  await expect(page.locator(".next-line")).toContainText("LOOP");
  await expect(region(page, "Next instruction")).toContainText(/align.*41180000 = 1\.5/);

  await press(page, "Step");
  await press(page, "Step");
  await expect(region(page, "Variables").locator("mark")).toHaveText("1.5");
  await expect(region(page, "Storage").locator("mark")).toHaveText(["41", "18"]);
  await press(page, "Step over");
  await expect(region(page, "Output")).toContainText("ADDED");

  for (let n = 0; n < 4; n++) await press(page, "Step back");
  await expect(register(page, "FR0")).toContainText("00000000 00000000");
  await expect(region(page, "Output")).toBeEmpty();
});

test("breakpoints and watches hold in both directions, and the history can be scrubbed", async ({ page }) => {
  await open(page, { "sum.alc": sum });
  await page.locator(".cm-lineNumbers").getByText("7", { exact: true }).click();
  for (const step of [6, 11]) {
    await press(page, "Run");
    await expect(status(page)).toHaveText(`At a breakpoint · step ${step}`);
  }
  await page.getByLabel("Stop when TOTAL changes").check();
  await press(page, "Run back");
  await expect(status(page)).toHaveText("A watched value changed · step 8");
  await press(page, "Run back");
  await expect(status(page)).toHaveText("At a breakpoint · step 6");
  await page.getByLabel("Step in the history").fill("9");
  await expect(register(page, "FR0")).toContainText("41300000");
  await expect(page.locator(".count-gutter .count")).toHaveText(["1", "1", "2", "2", "1", "1"]);
});

test("source and storage are linked both ways", async ({ page }) => {
  await open(page, { "sum.alc": sum });
  await expect(page.locator(".code-gutter")).toContainText("41200003");
  await editor(page).getByText("2,3").click();
  await expect(region(page, "Storage").locator(".linked")).toHaveText(["41", "20", "00", "03"]);
  await region(page, "Storage").getByText("7A", { exact: true }).click();
  await expect(page.getByRole("note", { name: "Help" })).toContainText("Add Normalized");
});

test("an abnormal end is reported, and can be stepped out of", async ({ page }) => {
  await open(page, { "zero.alc": "ZERO     DER   0,2\n         END\n" });
  await press(page, "Run");
  await expect(region(page, "Next instruction")).toContainText("S0CF");
  await press(page, "Step back");
  await expect(region(page, "Next instruction")).toContainText("The divisor's fraction is zero");
});

test("an endless loop leaves the page alive", async ({ page }) => {
  await open(page, { "spin.alc": "SPIN     BR    15\n         END\n" });
  await press(page, "Run");
  await expect(status(page)).toHaveText(/Running · step [\d,]{7,}/);
  await page.getByRole("link", { name: "Hex float" }).click();
  await expect(region(page, "A number")).toContainText("0.10000002384185791015625");
  await page.getByRole("link", { name: "Workbench" }).click();
  await press(page, "Pause");
  await expect(status(page)).toContainText("Paused");
});

test("it works from the keyboard alone", async ({ page }) => {
  await open(page, { "sum.alc": sum });
  await editor(page).focus();
  for (const key of ["ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "F9", "Control+Enter"])
    await page.keyboard.press(key);
  await expect(status(page)).toHaveText("At a breakpoint · step 3");
  for (const key of ["F7", "F8", "Shift+F7"]) await page.keyboard.press(key);
  await expect(status(page)).toHaveText("Paused · step 5");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Tab");
  await expect(editor(page)).not.toBeFocused();
  await expect(editor(page)).toContainText("         STE   0,TOTAL");
});

test("source, output, names and messages stay text", async ({ page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  await open(page, {
    [`${markup}.alc`]: `A        CSECT\n         USING A,15\n         WTO   '${markup}'\n         BR    14\nB        DC    C'${markup}'\n         END\n`,
  });
  await press(page, "Run");
  await expect(region(page, "Output")).toContainText(markup);
  await expect(region(page, "Variables")).toContainText(markup);
  await editor(page).fill(`         MNOTE 8,'${markup}'\n         END\n`);
  await expect(page.getByRole("list", { name: "Problems" })).toContainText(`error: ${markup}`);
  await expect(page.locator("img[src=x]")).toHaveCount(0);
});
