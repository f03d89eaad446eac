import { audit } from "./audit.js";
import { expect, test } from "./fixtures.js";

/** Addresses that differ only in an id or a filter are one kind of page. */
function kindOf(address: string): string {
  const url = new URL(address, "http://any");
  const variant = url.searchParams.get("open") ?? url.searchParams.get("with") ?? "";
  return variant === "more" ? variant : `${url.pathname.replace(/[0-9a-f]{32}/, "ID")} ${variant}`;
}

for (const [role, colorScheme, pagesAtLeast] of [
  ["parent", "light", 40],
  ["child", "dark", 25],
  ["merchant", "light", 10],
  ["admin", "dark", 25],
  [undefined, "light", 2],
] as const) {
  test(`every page for ${role ?? "a visitor"} hydrates, is styled, passes axe and fits 360 px`, async ({
    browse,
  }) => {
    test.setTimeout(900_000);
    const page = await browse(role, { colorScheme, viewport: { width: 360, height: 740 } });
    const queue = [role ? page.url() : "/sign-in"];
    const seen = new Set(queue.map(kindOf));
    for (const address of queue) {
      await page.goto(address);
      await audit(page);
      for (const link of await page.locator("a[href^='/']:not([download])").evaluateAll(hrefs)) {
        if (!seen.has(kindOf(link))) queue.push(link);
        seen.add(kindOf(link));
      }
    }
    expect(queue.length).toBeGreaterThanOrEqual(pagesAtLeast);
  });
}

function hrefs(links: Element[]): string[] {
  return links.map((link) => link.getAttribute("href") ?? "");
}
