import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect } from "@playwright/test";
import { formats } from "../src/engine/protocol";
import { press, region, root, s360, status, test } from "./fixtures";

test("the explorer's digits and bits can be clicked and typed over", async ({ page }) => {
  await page.goto("/#float?value=1");
  const value = page.getByLabel("Decimal, or bits");
  await press(page, "Digit 4: 0");
  await expect(value).toHaveValue("0x41110000");
  await expect(region(page, "A number")).toContainText("1.0625");
  await press(page, "Bit 0");
  await expect(region(page, "A number")).toContainText("-1.0625");
  await page.getByRole("button", { name: "Digit 3: 1", exact: true }).press("f");
  await expect(region(page, "A number")).toContainText("24 bits; 0 lost");
  await page.keyboard.press("ArrowDown");
  await expect(value).toHaveValue("0xC1F00000");
  await expect(page).toHaveURL(/value=0xC1F00000/);
  await value.fill("1e99");
  await expect(page.getByRole("alert")).toContainText("outside the range");
});

test("the plot's staircase passes through the engine's count of bits", async ({ page }) => {
  await page.goto("/#float?value=1");
  const plot = page.getByRole("img", { name: "Significant bits against magnitude" });
  const heights = new Set<string | null>();
  for (const value of ["1.5", "3", "6", "12", "24", "0.01"]) {
    await page.getByLabel("Decimal, or bits").fill(value);
    await expect(region(page, "A number").locator(".formula")).toContainText(new RegExp(`≈ ${value}$`));
    const onLine = await plot.evaluate((svg) => {
      const { cx, cy } = svg.querySelector("circle") as SVGCircleElement;
      return (svg.querySelector(".hex") as SVGPolylineElement).isPointInStroke(
        new DOMPoint(cx.baseVal.value, cy.baseVal.value),
      );
    });
    expect(onLine, value).toBe(true);
    heights.add(await plot.locator("circle").getAttribute("cy"));
  }
  expect(heights.size).toBe(4);
  await plot.click({ position: { x: 60, y: 100 } });
  await expect(page.getByLabel("Decimal, or bits")).toHaveValue(/e-\d$/);
});

test("an instruction is worked out as the manual has it", async ({ page }) => {
  await page.goto("/#float?op=AE&a=0xC3082100&b=0x41123456");
  const worked = region(page, "An instruction, worked out");
  await expect(worked).toContainText("C280ECBB");
  await expect(worked.locator("del")).toHaveText(["6"]);
  await page.getByRole("combobox", { name: "Instruction" }).selectOption("AU");
  await expect(worked).toContainText("C3080ECB");
});

test("IEEE's bits can be clicked, a word from a dump gets a hint, and any instruction is worked out", async ({
  page,
}) => {
  await page.goto("/#float?value=1&op=ED&a=X:40202120&b=P:12");
  await expect(region(page, "An instruction, worked out")).toContainText("'  12'");
  await press(page, "IEEE Bit 9");
  await expect(region(page, "A number")).toContainText("0.180000");
  await press(page, "IEEE Bit 1");
  await expect(region(page, "The nearest IEEE number")).toContainText("NaN");
  await page.getByLabel("Decimal, or bits").fill("42808000");
  await expect(region(page, "A number")).toContainText("write 0x42808000, which is 128.5");
});

test("a formula gives the command line's steps, and a loop is plotted", async ({ page }) => {
  await page.goto("/#formula?f=0.1%2B0.2");
  await expect(region(page, "Result")).toContainText(/404CCCCD.*404CCCCCCCCCCCCD.*0\.30000000000000004/);
  await press(page, "A long sum");
  await expect(page.getByRole("img", { name: "Relative error against k" }).locator("path")).toHaveCount(4);
  const formula = "s = 0; for k = 1..300 { s = s + sqrt(k)/7 }";
  const answer = await page.evaluate((text) => window.s360.ask("calc", { formula: text }), formula);
  const values = ({ loops }: typeof answer) =>
    loops[0]?.samples.map((each) => [each.exact, ...formats.map((format) => each[format].bits)]);
  expect(values(answer)).toHaveLength(151);
  expect(values(answer)).toEqual(values(JSON.parse(s360("calc", formula, "--json")) as typeof answer));
});

test("dragging M and e runs KEPLER beside its ports", async ({ page }) => {
  await page.goto("/#kepler?m=1&e=0.5");
  // Hercules gives these bits for the 1972 decks.
  await expect(region(page, "With the arithmetic of 1972")).toContainText("4117FAAE0A2EFF20");
  await expect(region(page, "Result")).toContainText(/1\.49870113351784.*1\.49870113351784/);

  const orbit = page.getByRole("img", { name: "The orbit" });
  const { width, height } = (await orbit.boundingBox()) ?? { width: 0, height: 0 };
  await orbit.locator(".handle").dragTo(orbit, { targetPosition: { x: width / 2, y: height - 30 } });
  await expect(page.getByLabel("M", { exact: true })).toHaveValue(/^4\.7[01]/);
  await orbit.locator(".sun").dragTo(orbit, { targetPosition: { x: width - 2, y: height / 2 } });
  await expect(page.getByLabel("e", { exact: true })).toHaveValue("0.990");

  await page.getByLabel("M", { exact: true }).fill("6.2");
  await expect(page).toHaveURL(/m=6.2&e=0.990/);
  const column = (n: number) => region(page, "Iterations").locator(`td:nth-child(${n})`).allTextContents();
  const [estimates, corrections] = [(await column(2)).map(Number), (await column(3)).map(Number)];
  expect(estimates.length).toBeGreaterThan(1);
  expect(((estimates[1] ?? 0) - (estimates[0] ?? 0)) / (corrections[0] ?? 0)).toBeCloseTo(1, 2);
  const last = estimates.at(-1) ?? 0;
  expect(last - 0.99 * Math.sin(last)).toBeCloseTo(6.2, 7);

  await page.getByLabel("e", { exact: true }).fill("1.5");
  await expect(page.getByRole("alert")).toContainText("IERR to 1");
});

test("the page gives the native build's bits on 10,000 KEPLER calls", async ({ page }, info) => {
  const raw = info.outputPath("kepler.raw");
  s360(
    "call",
    "--entry",
    "KEPLER",
    "--count",
    "10000",
    "--raw",
    raw,
    "--",
    "D:-20.0..20.0",
    "D:0.0..0.98",
    "F",
    "3D",
  );
  const calls = readFileSync(raw).toString("hex").toUpperCase().match(/.{88}/g) ?? [];
  expect(new Set(calls).size).toBe(10_000);
  await page.goto("/#kepler");
  const again = await page.evaluate(async (records) => {
    const answers = records.map(async (record) => {
      const [m, e] = [record.slice(0, 16), record.slice(16, 32)];
      const { error, values } = (await window.s360.ask("kepler", { m: `0x${m}`, e: `0x${e}` })).emulated;
      return m + e + String(error).padStart(8, "0") + values.map(({ bits }) => bits).join("");
    });
    return Promise.all(answers);
  }, calls);
  expect(again).toEqual(calls);
});

test("each lesson hides its answer, keeps and marks the prediction, and runs its program", async ({
  page,
}) => {
  const folder = resolve(root, "docs/lessons");
  const names = readdirSync(folder).filter((name) => /^\d/.test(name));
  expect(names).toHaveLength(9);
  for (const name of names) {
    const text = readFileSync(resolve(folder, name), "utf8");
    await page.goto(`/#lessons?n=${name.charAt(0)}`);
    const article = page.getByRole("article");
    await expect(article.getByRole("heading", { level: 2 })).toHaveText(text.slice(2, text.indexOf("\n")));
    await expect(article.getByRole("figure").first()).toBeHidden();
    const answer = /=> (.*?)( \||  ?-->)/.exec(text)?.[1] ?? "";
    const prediction = article.getByRole("textbox").first();
    await prediction.fill("no idea");
    await press(page, "Mark it");
    await expect(article.getByRole("status").first()).toContainText("Not so");
    await prediction.fill(answer.toLowerCase());
    await article.getByRole("link", { name: /\.alc$/ }).click();
    await expect(status(page)).toHaveText("Ready");
    await press(page, "Run");
    await expect(region(page, "Next instruction")).toContainText("The program returned 0");

    await page.goBack();
    await page.getByText("Show the answer").click();
    await expect(article.getByRole("status").first()).toContainText("Right");
    await expect(article.getByRole("figure")).toHaveCount(text.split("```console").length - 1);
  }
});

test("every view fits a phone", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  for (const [view, text] of [
    ["float?format=long&op=MD", "Exact value"],
    ["formula", "digits cancel"],
    ["manual?page=explaining", "Floating point"],
    ["kepler", "Emulated"],
    ["lessons?n=4", "Predict"],
    ["bench", "Ready"],
  ] as const) {
    await page.goto(`/#${view}`);
    await expect(page.getByRole("main")).toContainText(text);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), view).toBe(360);
  }
  await expect(page.getByRole("button", { name: "Reset" })).toBeInViewport({ ratio: 1 });
});
