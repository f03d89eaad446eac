import { charge, choose, expect, fill, hydrated, keyOf, press, test } from "./fixtures.js";

test("blocks are dragged or added by keyboard, and the preview follows in the browser", async ({
  browse,
  server,
}) => {
  const page = await browse("parent");
  const buy = async (amount: number) =>
    (await charge(page, keyOf(server, "Pixel Games"), "Theo Lin", amount)).outcome;
  const [sentence, preview] = [page.locator("#sentence"), page.locator("#preview")];
  await press(page, "Decline", "Theo", "Add a rule");
  await hydrated(page);
  await expect(preview).toContainText("Finish the rule");

  // With the network cut, whatever changes from here on was worked out by the wasm.
  await page.route("**/*", (route) => route.abort());
  await page.getByRole("button", { name: "Add Merchants" }).dragTo(page.locator("#blocks"));
  await choose(page, "Merchant 1", "Pixel Games");
  await expect(sentence).toHaveText("Decline when Theo spends at Pixel Games");
  const all = Number((await preview.innerText()).match(/would have stopped (\d+) of/)?.[1]);
  expect(all).toBeGreaterThan(2);
  await expect(preview.getByRole("listitem").filter({ hasNotText: "Pixel Games" })).toHaveCount(0);

  await page.getByRole("button", { name: "Add Amount" }).focus();
  await page.keyboard.press("Enter");
  await expect(page.getByLabel("Over", { exact: true })).toBeFocused();
  await page.keyboard.type("900");
  await expect(preview).toContainText("would have stopped none of");
  await page.getByLabel("Over, slider").focus();
  await page.keyboard.press("Home");
  await page.keyboard.press("ArrowRight");
  await expect(page.getByLabel("Over", { exact: true })).toHaveValue("1.00");
  await expect(preview).toContainText(`would have stopped ${all} of`);

  await page.getByRole("button", { name: "Remove Merchants" }).click();
  await fill(page, { Over: "4,50" });
  await expect(sentence).toHaveText("Decline when Theo spends over $4.50");
  await page.getByLabel("Watch only").check();
  await page.unrouteAll();
  await press(page, "Save rule");
  expect(await buy(451)).toBe("captured");

  await press(page, "Decline when Theo spends over $4.50");
  await hydrated(page);
  await page.getByLabel("Watch only").uncheck();
  await press(page, "Save rule");
  expect([await buy(451), await buy(450)]).toEqual(["declined", "captured"]);

  await page.goto("/notifications");
  await expect(page.getByText("$4.51 at Pixel Games would have been declined")).toBeVisible();
});

test("a preset fills the builder", async ({ browse }) => {
  const page = await browse("employer");
  await press(page, "Maya", "Add a rule", "School lunch");
  await expect(page.locator("#sentence")).toHaveText(
    "Let Maya spend only on groceries or eating out, on weekdays, between 11:00 am and 2:30 pm, up to $8 a day",
  );
  await expect(page.locator("#preview")).toContainText("Harbor Hotel");
  await expect(page.locator("#preview")).not.toContainText("Greenway");
});
