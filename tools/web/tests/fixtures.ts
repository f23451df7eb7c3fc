// Every test gets the page from `s360 web`, and fails if the page throws or reaches for anything else.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { test as base, expect, type Page } from "@playwright/test";

export const root = resolve("../..");
const program = resolve(root, "build/s360");

export const s360 = (...words: string[]) => execFileSync(program, words, { encoding: "utf8", stdio: "pipe" });

export const test = base.extend<{ watchdog: null }, { server: string }>({
  server: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const server = spawn(program, ["web", "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
      const [address] = (await once(server.stdout, "data")) as [Buffer];
      await use(address.toString().trim());
      server.kill();
    },
    { scope: "worker" },
  ],
  baseURL: ({ server }, use) => use(server),
  watchdog: [
    async ({ context, server }, use) => {
      const faults: string[] = [];
      context.on("weberror", (fault) => faults.push(fault.error().message));
      context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      context.on("request", (request) => request.url().startsWith(server) || faults.push(request.url()));
      await use(null);
      expect(faults).toEqual([]);
    },
    { auto: true },
  ],
});

export const region = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
export const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
export const tab = (page: Page, name: string) => page.getByRole("tab", { name }).click();
export const editor = (page: Page) => page.getByRole("textbox", { name: "Source" });
export const status = (page: Page) => page.getByRole("status", { name: "Status" });
export const register = (page: Page, name: string) => page.getByRole("group", { name, exact: true });

/** Opens the files as the Open button does, and waits until the first is on show. */
export async function open(page: Page, files: Record<string, string | Buffer>): Promise<void> {
  const given = Object.entries(files).map(([name, content]) => ({
    name,
    mimeType: "text/plain",
    buffer: Buffer.from(content),
  }));
  await page.getByLabel("Open", { exact: true }).setInputFiles(given);
  await expect(page.getByRole("button", { name: given[0]?.name, pressed: true })).toBeVisible();
}

export const hello = `HELLO    CSECT
         USING HELLO,15
         WTO   'HELLO, PAGE'
         SR    15,15
         BR    14
         END
`;
