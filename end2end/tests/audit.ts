import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { expect, hydrated } from "./fixtures.js";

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

/** The page hydrates, is styled, passes axe and does not scroll sideways. */
export async function audit(page: Page): Promise<void> {
  await hydrated(page);
  const { violations } = await new AxeBuilder({ page })
    .withTags(["wcag2a", "wcag2aa", "wcag21aa", "wcag22aa"])
    .analyze();
  const found = {
    axe: violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    unstyled: await classesWithoutStyle(page),
    overflow: await page.evaluate(() => Math.max(0, document.documentElement.scrollWidth - innerWidth)),
  };
  expect.soft(found, page.url()).toEqual({ axe: [], unstyled: [], overflow: 0 });
}
