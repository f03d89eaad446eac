import { spawn } from "node:child_process";
import { once } from "node:events";

import { audit } from "./audit.js";
import { choose, expect, fill, freePort, press, test } from "./fixtures.js";

test("the example shop: connect, buy, subscribe, re-point, be billed there, revoke, be refused", async ({
  browse,
  server,
}) => {
  test.setTimeout(240_000);
  const [staff, wallet, port] = [await browse("merchant"), await browse("peer"), await freePort()];
  const site = `http://localhost:${port}`;
  await staff.goto("/partner/developers?open=redirect");
  await fill(staff, { "Redirect address": `${site}/callback` });
  await press(staff, "Add address", "Add an endpoint");
  await fill(staff, { Address: `http://127.0.0.1:${port}/webhooks` });
  await press(staff, "Save endpoint");
  const merchant = server.manifest().merchants.find(({ name }) => name === "Pixel Games");
  const env = {
    PORT: String(port),
    BILLFOLD_URL: server.url,
    BILLFOLD_CLIENT_ID: merchant?.client_id,
    BILLFOLD_API_KEY: merchant?.api_key,
    BILLFOLD_WEBHOOK_SECRET: await staff.locator("#secret").innerText(),
  };
  const child = spawn(process.execPath, ["../examples/shop/server.js"], {
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    await once(child.stdout, "data");
    const shop = await wallet.context().newPage();
    const does = async (button: string, news: string) => {
      await press(shop, button);
      await expect(shop.getByRole("status")).toHaveText(news);
    };
    await wallet.goto("/devices?open=add-money");
    await fill(wallet, { Amount: "400" });
    await press(wallet, "Continue", "Confirm");

    await shop.goto(site);
    await press(shop, "Sign in with Billfold");
    await choose(shop, "Name", "Masked");
    await choose(shop, "Bill regularly", "Ask first");
    await press(shop, "Allow");
    await expect(shop.getByText("Hello, Sam O.! You pay with Personal card (Billfold).")).toBeVisible();
    await does("Buy with one click", "Your beans are on their way.");

    const [checkout] = await Promise.all([
      shop.waitForEvent("popup"),
      shop.getByRole("button", { name: "Pay with Billfold" }).click(),
    ]);
    await checkout.getByText("Send to a new address instead").click();
    await fill(checkout, { Street: "5 Mill Road", City: "Troy" });
    await audit(checkout);
    await checkout.getByLabel("Let Pixel Games charge this again, up to $40 a month").check();
    await checkout.getByRole("button", { name: "Pay $234.99" }).click();
    await expect(shop.getByRole("status")).toHaveText("Your machine is on its way.");
    expect(checkout.isClosed()).toBe(true);

    await does("Join the club", "Finish joining in your wallet.");
    await wallet.goto("/approvals");
    await press(wallet, "Agree");
    await wallet.goto("/devices?open=card");
    await fill(wallet, { "Test card number": "4242 4242 4242 4242", "Expiry (MM/YY)": "12/45" });
    await press(wallet, "Add card");
    await wallet.goto("/references");
    await press(wallet, "Personal card");
    await choose(wallet, "Pays with", "Card ending 4242");
    await press(wallet, "Save");
    await does("Skip to next month (sandbox)", "The club is active, after 2 payments.");
    await expect(shop.getByText("You pay with Personal card (Test card).")).toBeVisible();
    await wallet.goto("/devices");
    await press(wallet, "Card ending 4242");
    await expect(wallet.getByRole("listitem").filter({ hasText: "Pixel Games" }).first()).toContainText(
      "$12.00",
    );
    await does("Buy with one click", "Your beans are on their way.");
    await does("Buy with one click", "Billfold refused: limit_exceeded.");

    await wallet.goto("/connections");
    await press(wallet, "Pixel Games", "Disconnect", "Disconnect");
    await does("Buy with one click", "Billfold refused: not_found.");
    await does("Skip to next month (sandbox)", "Billfold refused: conflict.");
    await expect(async () => {
      await shop.reload();
      expect(await shop.getByRole("listitem").allInnerTexts()).toEqual(
        expect.arrayContaining(["checkout.completed", "subscription.ended", "customer.disconnected"]),
      );
    }).toPass();
  } finally {
    child.kill();
  }
});
