import type { Page } from "@playwright/test";
import { expect, hydrated, test } from "./fixtures.js";

const TABS_MAX = 120;

/** The focused control's label or text, if the focus shows. */
function focused(page: Page): Promise<string> {
  return page.evaluate(() => {
    const control = document.activeElement as HTMLInputElement;
    const { outlineStyle, boxShadow } = getComputedStyle(control);
    const shows = outlineStyle !== "none" || boxShadow !== "none";
    return shows ? (control.labels?.[0] ?? control).textContent.trim() : "";
  });
}

async function tabTo(page: Page, name: string): Promise<void> {
  await hydrated(page);
  for (let tabs = 0; (await focused(page)) !== name; tabs++) {
    expect(tabs, `Tab reaches "${name}" on ${page.url()}`).toBeLessThan(TABS_MAX);
    await page.keyboard.press("Tab");
  }
}

async function enter(page: Page, ...names: string[]): Promise<void> {
  for (const name of names) {
    await tabTo(page, name);
    await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
  }
}

async function type(page: Page, fields: Record<string, string>): Promise<void> {
  for (const [label, text] of Object.entries(fields)) {
    await tabTo(page, label);
    await page.keyboard.type(text);
  }
}

test("a parent signs in, approves, adds money and sets a rule by keyboard alone", async ({
  browse,
  server,
}) => {
  const page = await browse();
  const parent = server.manifest().people.find(({ role }) => role === "parent");
  await page.goto("/sign-in");
  await type(page, { "E-mail or username": parent?.email ?? "", Password: parent?.password ?? "" });
  await enter(page, "Sign in", "Approve");
  await expect(page.getByRole("status")).toHaveText("Approved.");

  await enter(page, "Add money");
  await type(page, { Amount: "12" });
  await enter(page, "Continue", "Confirm");
  await expect(page.getByRole("status")).toHaveText("$12.00 added.");

  await enter(page, "Theo", "Add a rule");
  await tabTo(page, "+ Amount");
  await page.keyboard.press("Enter");
  await type(page, { Over: "3" });
  await enter(page, "Save rule");
  await expect(page.getByText("Decline when Theo spends over $3")).toBeVisible();
});

test("a merchant charges and refunds by keyboard alone", async ({ browse }) => {
  const page = await browse("merchant");
  await enter(page, "Customers", "Charge");
  await type(page, { "Amount (USD)": "1" });
  await enter(page, "Continue", "Confirm", "Refund", "Continue", "Confirm");
  await expect(page.locator("#status")).toHaveText("Refunded");
});
