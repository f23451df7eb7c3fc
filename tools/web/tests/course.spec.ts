// What a course needs: no work lost, and an exercise from its link to its hand-in.
import { readFileSync } from "node:fs";
import { expect, type Page } from "@playwright/test";
import { editor, hello, open, press, region, register, status, tab, test } from "./fixtures";

const ownWork = (page: Page) => page.locator("optgroup[label='Your work'] option");

async function append(page: Page, line: string): Promise<void> {
  await editor(page).press("Control+End");
  await page.keyboard.insertText(`* ${line}\n`);
}

test("two tabs on one program keep each other's edits", async ({ page, context }) => {
  await page.goto("/#bench");
  await open(page, { "a.alc": hello });
  const second = await context.newPage();
  await second.goto("/");
  await expect(editor(second)).toContainText("HELLO, PAGE");
  await append(page, "FIRST");
  await expect(editor(second)).toContainText("FIRST");
  await append(second, "SECOND");
  await open(second, { "b.alc": hello });
  await page.reload();
  await expect(editor(page)).toContainText(/FIRST.*SECOND/);
});

for (const news of ["never", "too late"]) {
  test(`no edit is lost if news of another tab's comes ${news}`, async ({ page, context }) => {
    await page.goto("/#bench");
    await open(page, { "a.alc": hello });
    const second = await context.newPage();
    await second.addInitScript((stale) => {
      for (const name of ["storage", "focus"])
        addEventListener(name, (event) => event.stopImmediatePropagation());
      const copy = JSON.parse(JSON.stringify(localStorage)) as Record<string, string>;
      if (stale) Storage.prototype.getItem = (key) => copy[key] ?? null;
    }, news === "too late");
    await second.goto("/#bench");
    await expect(editor(second)).toContainText("HELLO, PAGE");
    await append(page, "FIRST");
    await expect.poll(() => second.evaluate(() => JSON.stringify(localStorage))).toContain("FIRST");
    await append(second, "SECOND");
    await expect(ownWork(page)).toHaveCount(2);
    await page.reload();
    await expect(editor(page)).toContainText("FIRST");
    await page.getByLabel("Program", { exact: true }).selectOption({ index: news === "never" ? 0 : 1 });
    await expect(editor(page)).toContainText("SECOND");
  });
}

for (const state of ["full", "refused"]) {
  test(`work outlives a reload when storage is ${state}`, async ({ page }) => {
    await page.addInitScript((full) => {
      for (const name of full ? [] : ["localStorage", "sessionStorage"]) {
        Object.defineProperty(window, name, {
          get() {
            throw new DOMException("refused", "SecurityError");
          },
        });
      }
      for (let size = 1 << 22; full && size > 0;) {
        try {
          localStorage.setItem(`${localStorage.length}`, "x".repeat(size));
        } catch {
          size >>= 1;
        }
      }
    }, state === "full");
    const dialogs: string[] = [];
    page.on("dialog", (dialog) => {
      dialogs.push(dialog.type());
      void dialog.accept();
    });
    await page.goto("/#bench");
    await open(page, { "a.alc": hello });
    await append(page, "FIRST");
    await expect(page.getByRole("alert")).toContainText("full or refused");
    await open(page, { "b.alc": hello });
    await page.getByRole("link", { name: "Hex float" }).click();
    await page.getByRole("link", { name: "Workbench" }).click();
    await append(page, "SECOND");
    await page.reload();
    await expect(editor(page)).toContainText("SECOND");
    await page.getByLabel("Program", { exact: true }).selectOption({ label: "a.alc" });
    await expect(editor(page)).toContainText("FIRST");
    expect(dialogs).toEqual(["beforeunload"]);
  });
}

const doubling = (body: string) => `T        CSECT
         USING T,15
         XREAD CARD,80
         XDECI 2,CARD
         ${body}
         XDECO 2,NUMBER
         XPRNT OUT,13
         BR    14
CARD     DS    CL80
OUT      DC    C' '
NUMBER   DS    CL12
         END
`;

test("an exercise goes from its link to its hand-in", async ({ page, browser }) => {
  await page.goto("/#bench");
  await open(page, { "twice.alc": doubling("AR    2,2"), "one.in": "2\n", "one.out": "4\n" });
  await tab(page, "Input");
  await page.getByLabel("Input cards").fill("3");
  await press(page, "Run");
  await expect(region(page, "Variables").getByText("6'")).toHaveJSProperty("innerText", "'           6'");
  await tab(page, "Exercise");
  await press(page, "Add this run as a case");
  await expect(page.getByLabel("Marks")).toHaveText("2 cases to check");
  await editor(page).fill(doubling("LA    2,2(,2)"));
  await press(page, "Share");
  const link = await page.getByLabel("Link").inputValue();

  const student = await browser.newPage();
  await student.goto(link);
  await press(student, "Check my work");
  await expect(region(student, "Exercise")).toContainText(/Passed 1 of 2.*line 1 is "5", and should be "6"/s);
  await editor(student).fill(doubling("SLA   2,1"));
  await student.goto(link);
  await expect(student.locator("#notice")).toContainText("opened this link before");
  await expect(ownWork(student)).toHaveCount(1);
  await press(student, "Run");
  await expect(status(student)).toContainText("Ended");
  await press(student, "Hand in");
  const [saved] = await Promise.all([
    student.waitForEvent("download"),
    student.getByRole("dialog").getByText("Save").click(),
  ]);
  expect(readFileSync(await saved.path(), "utf8")).toMatch(
    /Passed 2 of 2.*8B20 0001.*SLA {3}2,1.*Output ====\n {11}6\n.*returned 0/s,
  );

  await student.evaluate(() => (window.print = () => undefined));
  await student.getByRole("dialog").getByText("Print").click();
  await student.emulateMedia({ media: "print" });
  await expect(student.locator("#printed")).toBeVisible();
  await expect(editor(student)).toBeHidden();
  await student.close();
});

test("registers and storage can be changed, and a data set that is written can be saved", async ({
  page,
}) => {
  await page.goto("/#bench");
  await open(page, {
    "put.alc": `PUT      CSECT
         SAVE  (14,12)
         LR    12,15
         USING PUT,12
         STC   5,TEXT
         OPEN  (OUT,OUTPUT)
         PUT   OUT,TEXT
         CLOSE OUT
         RETURN (14,12),RC=0
TEXT     DC    CL4'....'
OUT      DCB   DDNAME=REPORT,DSORG=PS,MACRF=PM,RECFM=F,LRECL=4
         END
`,
  });
  await expect(region(page, "Next instruction")).toContainText(/SAVE +\(14,12\).*STM +14,12,12\(13\)/);
  await page.getByTitle("Change the value of TEXT").click();
  await page.getByLabel("New value of TEXT").fill("'.BC.'");
  await page.keyboard.press("Enter");
  await page.getByTitle("Change the bits of R5").click();
  await page.getByLabel("New bits of R5").fill("C1");
  await page.keyboard.press("Enter");
  await expect(register(page, "R5")).toContainText("193");
  await page.getByLabel("Go to").fill("TEXT+3");
  await page.getByLabel("Store at").click();
  await expect(region(page, "Storage")).toContainText("BC.");
  await page.getByLabel("Store at").fill("C'D'");
  await page.keyboard.press("Enter");
  await tab(page, "Data sets");
  await press(page, "Run");
  const save = page.getByRole("group", { name: "REPORT" }).getByRole("button", { name: "Save", exact: true });
  const [saved] = await Promise.all([page.waitForEvent("download"), save.click()]);
  expect(readFileSync(await saved.path(), "utf8")).toBe("ABCD\n");
});

test("a job is stepped through its last program, and through a LINK", async ({ page }) => {
  await page.goto("/#bench");
  const step = (name: string, source: string) => `//${name} EXEC ASMFCLG\n//ASM.SYSIN DD *\n${source}/*\n`;
  const linking = `MAIN     CSECT
         LR    12,15
         USING MAIN,12
         LR    11,14
         LINK  EP=DSQRT,PARAM=(X)
         STD   0,X
         WTO   'LINKED'
         BR    11
X        DC    D'6.25'
         END
`;
  await open(page, { "two.jcl": `//TWO JOB\n${step("ONE", hello)}${step("TWO", linking)}` });
  await expect(region(page, "Output")).toContainText("HELLO, PAGE");
  for (let n = 0; n < 3; n++) await press(page, "Step over");
  await expect(page.locator(".next-line")).toContainText("STD");
  await expect(register(page, "FR0")).toContainText("2.5");
  await press(page, "Run");
  await expect(region(page, "Output")).toContainText("HELLO, PAGE\nLINKED");
});

test("a large binary file outlives a reload", async ({ page }) => {
  const bytes = Buffer.alloc(6 << 20, "\0\x01\xFF", "latin1");
  await page.goto("/#bench");
  await open(page, { "large.aws": bytes });
  await page.reload();
  const [saved] = await Promise.all([page.waitForEvent("download"), press(page, "Download")]);
  expect(readFileSync(await saved.path()).equals(bytes)).toBe(true);
});

test("a first visit opens a lesson; the panes suit a laptop and a phone, and can be moved", async ({
  page,
}) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  await page.goto("/");
  await expect(page.getByRole("article")).toContainText("1. The format");
  await page.getByRole("link", { name: "Workbench" }).click();
  await page.getByLabel("Program", { exact: true }).selectOption("new.main.alc");
  await append(page, `${"-".repeat(69)}X`);
  await press(page, "Run");
  await expect(region(page, "Output")).toHaveText("HELLO\n");
  await expect(region(page, "Next instruction")).toContainText("returned 0");
  await page.locator(".cm-scroller").evaluate((scroller) => scroller.scrollTo(0, 1000));
  await expect(editor(page).getByText("-X")).toBeInViewport({ ratio: 1 });
  const height = async () => (await page.locator(".cm-scroller").boundingBox())?.height ?? 0;
  const usual = await height();
  expect(usual).toBeGreaterThan(17 * 20);
  await page.getByRole("separator", { name: "Size of output" }).press("ArrowDown");
  await page.reload();
  await expect.poll(height).toBeCloseTo(usual + 20, -0.5);

  await page.setViewportSize({ width: 360, height: 640 });
  await open(page, { "zero.alc": "ZERO     DER   0,2\n         END\n" });
  await press(page, "Run");
  await expect(status(page)).toContainText("abnormally");
  expect((await page.locator(".report").boundingBox())?.y).toBeLessThan(400);
});
