import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { expect, hydrated, test } from "./fixtures.js";

/** Addresses that differ only in an id or a filter are one kind of page. */
function kindOf(address: string): string {
  const url = new URL(address, "http://any");
  const variant = url.searchParams.get("open") ?? url.searchParams.get("with") ?? "";
  return variant === "more" ? variant : `${url.pathname.replace(/[a-z]{3}_[0-9a-f]{32}/, "ID")} ${variant}`;
}

/** The stylesheet's generator skips a class that it does not know, without a word. */
function classesWithoutStyle(page: Page): Promise<string[]> {
  return page.evaluate(() => {
    const css = [...document.styleSheets]
      .flatMap((sheet) => [...sheet.cssRules].map((rule) => rule.cssText))
      .join();
    const used = new Set(
      [...document.querySelectorAll("[class]")].flatMap((element) => [...element.classList]),
    );
    const ends = (name: string): boolean =>
      css
        .split(`.${CSS.escape(name)}`)
        .slice(1)
        .some((rest) => /^[\s:,]/.test(rest));
    return [...used].filter((name) => !ends(name));
  });
}

for (const [role, colorScheme, pagesAtLeast] of [
  ["parent", "light", 40],
  ["child", "dark", 25],
  ["merchant", "light", 10],
  ["admin", "dark", 12],
  [undefined, "light", 2],
] as const) {
  test(`every page for ${role ?? "a visitor"} hydrates, is styled, passes axe and fits 360 px`, async ({
    browse,
  }) => {
    test.setTimeout(400_000);
    const page = await browse(role, { colorScheme, viewport: { width: 360, height: 740 } });
    const queue = [role ? page.url() : "/sign-in"];
    const seen = new Set(queue.map(kindOf));
    for (const address of queue) {
      await page.goto(address);
      await hydrated(page);
      const { violations } = await new AxeBuilder({ page })
        .withTags(["wcag2a", "wcag2aa", "wcag21aa", "wcag22aa"])
        .analyze();
      const found = {
        axe: violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        unstyled: await classesWithoutStyle(page),
        width: await page.evaluate(() => document.documentElement.scrollWidth),
      };
      expect.soft(found, address).toEqual({ axe: [], unstyled: [], width: 360 });

      for (const link of await page.locator("a[href^='/']:not([href$='.json'])").evaluateAll(hrefs)) {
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
