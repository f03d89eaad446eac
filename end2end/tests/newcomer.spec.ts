import { chromium } from "@playwright/test";
import { expect, fill, PHONE, press, signUp, test } from "./fixtures.js";

test("a new wallet is led through its first steps", async ({ browse }) => {
  const page = await browse(undefined, { viewport: PHONE });
  await page.goto("/sign-up");
  await signUp(page, "Nia New");
  const step = page.getByRole("listitem").filter({ hasText: "Put money in" });
  await expect(step).not.toContainText("Done");
  await press(page, "Put money in");
  await fill(page, { Amount: "20" });
  await press(page, "Continue", "Confirm");
  await expect(step).toContainText("Done");
  await press(page, "Hide this list");
  await expect(step).toHaveCount(0);
});

test("Chromium can install the console on a home screen", async ({ server, launchOptions }) => {
  // Nothing can be installed from the private windows that the other tests use.
  const context = await chromium.launchPersistentContext("", launchOptions);
  const page = await context.newPage();
  const tools = await context.newCDPSession(page);
  const obstacles = async (path: string): Promise<string[]> => {
    await page.goto(server.url + path);
    const { installabilityErrors } = await tools.send("Page.getInstallabilityErrors");
    return installabilityErrors.map(({ errorId }) => errorId);
  };
  expect(await obstacles("/healthz")).toContain("no-manifest");
  expect(await obstacles("/sign-in")).toEqual([]);
  await context.close();
});
