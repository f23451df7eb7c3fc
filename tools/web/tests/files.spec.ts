import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { deflateSync, inflateSync } from "node:zlib";
import { expect } from "@playwright/test";
import { editor, hello, open, press, region, root, s360, status, tab, test } from "./fixtures";

// Frozen: what version 1 of the page saved and shared must always open.
const version1 = String.raw`{"version":1,"files":[{"name":"twice.alc","role":"program","text":"TWICE    L     1,0(,1)\n         LD    0,0(,1)\n         ADR   0,0\n         STD   0,0(,1)\n         BR    14\n         END\n","breakpoints":[4]}],"settings":{"architecture":"360","entry":"TWICE","arguments":"D:1.25","parm":"","cards":""}}`;
const link = (json: string) => `/#bench?share=${deflateSync(json).toString("base64url")}`;

test("several files open together: any encoding, an object deck, a macro and a data set", async ({
  page,
}, info) => {
  const [source, deck] = [info.outputPath("hello.alc"), info.outputPath("hello.obj")];
  writeFileSync(source, hello);
  s360("asm", source, "--obj", deck);
  const main = `* café\r\nMAIN     CSECT\r\n         LR    12,15\r\n         USING MAIN,12\r\n         XREAD CARD,8\r\n         SAY   CARD\r\n         L     15,=V(HELLO)\r\n         BR    15\r\nCARD     DS    CL8\r\n         END   MAIN\r\n`;
  await page.goto("/#bench");
  await open(page, {
    "main.alc": Buffer.from(`\uFEFF${main}`, "utf16le"),
    "hello.obj": readFileSync(deck),
    "say.mac": "         MACRO\n         SAY   &TEXT\n         XPRNT &TEXT,8\n         MEND\n",
    "sysin.dat": " A CARD\n",
  });
  await expect(editor(page)).toContainText("* café");
  await page.reload();
  await press(page, "Run");
  await expect(region(page, "Output")).toContainText("A CARD\nHELLO, PAGE");
});

test("EBCDIC card images can be dropped on the page", async ({ page }) => {
  const card = (hex: string) => [...Buffer.from(hex.padEnd(160, "40"), "hex")];
  const cards = [...card("C1404040C2D94040F1F4"), ...card("4040C5D5C4")]; // "A   BR  14" and "  END"
  await page.goto("/#bench");
  await expect(status(page)).toHaveText("Ready");
  const dataTransfer = await page.evaluateHandle((bytes) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], "cards.ebc"));
    return transfer;
  }, cards);
  await editor(page).dispatchEvent("drop", { dataTransfer });
  await expect(editor(page)).toHaveText(/^A {3}BR {2}14\s*END\s*$/);
  await expect(page.locator(".code-gutter")).toContainText("07FE");
});

test("the 1972 decks run as they are", async ({ page }) => {
  const folder = resolve(root, process.env.S360_LISTING ?? "asm/nasa-1972");
  test.skip(!existsSync(resolve(folder, "kepler.alc")), "needs the 1972 decks: set S360_LISTING");
  await page.goto("/#bench");
  await open(
    page,
    Object.fromEntries(
      ["kepler.alc", "dpsc.alc", "intimo.alc"].map((name) => [name, readFileSync(resolve(folder, name))]),
    ),
  );
  await press(page, "Run");
  // As Hercules gives it for M = 1 and e = 0.5.
  await expect(region(page, "Variables")).toContainText("4117FAAE0A2EFF20");
  await page.goto("/#kepler?m=1&e=0.5");
  await expect(region(page, "Your decks")).toContainText(/4117FAAE0A2EFF20.*are those of the port/);
});

test("FORTRAN asks for a compiler, and takes a stand-in from a library", async ({ page }, info) => {
  const deck = info.outputPath("IEYFORT.obj");
  writeFileSync(info.outputPath("canned.cpy"), "LINES DS 0C\nLINESEND DS 0C\nDECK DS 0C\nDECKEND DS 0C\n");
  s360("asm", resolve(root, "tests/host/job/fortran/stand_in.alc"), "-I", info.outputDir, "--obj", deck);
  const problems = page.getByRole("list", { name: "Problems" });
  await page.goto("/#bench");
  await open(page, { "bad.f": "      X=1\n      Y=X?\n      END\n", "IEYFORT.obj": readFileSync(deck) });
  await expect(problems).toContainText("fortran.md");
  await press(page, "IEYFORT.obj");
  await tab(page, "Settings");
  await page.getByLabel("Used as").selectOption("library");
  await press(page, "bad.f");
  await expect(problems).toContainText("bad.f:2 error: syntax error [IEY013I]");
});

test("every example prints what the command line prints", async ({ page }) => {
  await page.goto("/#bench");
  const names = readdirSync(resolve(root, "asm/examples")).filter((name) => name.endsWith(".alc"));
  expect(names).toContain("orbit.alc");
  for (const name of names) {
    await page.getByLabel("Program", { exact: true }).selectOption(`example.${name}`);
    await expect(status(page)).toHaveText("Ready");
    await press(page, "Run");
    await expect(status(page)).toContainText("Ended ·");
    await expect(region(page, "Output").locator("pre")).toHaveText(
      s360("run", resolve(root, "asm/examples", name)),
    );
  }
});

test("work survives a reload, and opening something else", async ({ page }) => {
  await page.goto("/#bench");
  await editor(page).fill(hello);
  await page.locator(".cm-lineNumbers").getByText("4", { exact: true }).click();
  await page.reload();
  await press(page, "Run");
  await expect(status(page)).toContainText("At a breakpoint");
  await page.goto(link(version1));
  await expect(editor(page)).toContainText("TWICE");
  await page.getByLabel("Program", { exact: true }).selectOption({ label: "guard.alc" });
  await expect(editor(page)).toContainText("HELLO, PAGE");
});

test("a link carries the program to another browser", async ({ page, browser }) => {
  await page.goto("/#bench");
  await open(page, { "héllo.alc": hello });
  await press(page, "Share");
  const other = await browser.newPage();
  await other.goto(await page.getByLabel("Link").inputValue());
  await press(other, "Run");
  await expect(region(other, "Output")).toContainText("HELLO, PAGE");
  await expect(other.getByRole("button", { name: "héllo.alc" })).toBeVisible();
  await other.close();
});

for (const how of ["link", "saved work"]) {
  test(`version 1 of a ${how} opens`, async ({ page }) => {
    if (how === "saved work") {
      await page.addInitScript(
        (json) => Object.assign(localStorage, { "s360.open": "project.old", "s360.project.old": json }),
        version1,
      );
    }
    await page.goto(how === "link" ? link(version1) : "/");
    await press(page, "Run");
    await expect(status(page)).toHaveText("At a breakpoint · step 3");
    await press(page, "Run");
    await expect(region(page, "Next instruction")).toContainText("ARG1 = 2.5");
  });
}

test("every field of version 1 is kept", async ({ page }) => {
  const file = (name: string, role: string, text: string) => ({ name, role, text, breakpoints: [1] });
  const whole = {
    version: 1,
    files: [
      file("a.alc", "program", hello),
      file("say.mac", "member", " MACRO\n SAY\n MEND\n"),
      file("master.in", "data", "é\n"),
      { ...file("large.dat", "data", ""), bytes: Buffer.alloc(100_000, 7).toString("base64") },
    ],
    settings: { architecture: "370", entry: "HELLO", arguments: "", parm: "P", cards: "1\n2" },
  };
  await page.goto(link(JSON.stringify(whole)));
  await expect(status(page)).toHaveText("Ready");
  await page.reload();
  await press(page, "Share");
  const packed = (await page.getByLabel("Link").inputValue()).split("share=")[1] ?? "";
  expect(JSON.parse(inflateSync(Buffer.from(packed, "base64url")).toString())).toMatchObject(whole);
});

test("a link that is damaged or from a later version says so", async ({ page }) => {
  await page.goto(link(version1).slice(0, -20));
  await expect(page.locator("#notice")).toContainText("damaged or cut short");
  await expect(status(page)).toHaveText("Ready");
  await page.goto(link('{"version":2}'));
  await expect(page.locator("#notice")).toContainText("format 2");
});
