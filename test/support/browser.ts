import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { tool } from './tools.ts';

export const PHONE = { width: 360, height: 740 };
export const MARKUP_NAME = '<img src=x>';
/** Starts a busy process with that name in the interactive group. */
export const START_MARKUP_NAME = `cp /bin/sh '${MARKUP_NAME}'; './${MARKUP_NAME}' -c 'while :; do :; done' & setgroup $! int`;

/**
 * Starts one browser for a suite, and returns a function that opens a page.
 * A test fails if its page throws, logs an error, or asks for anything that does not start with `allowed`.
 */
export function useBrowser() {
  let browser = null;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: tool('chromium') });
  });
  afterAll(() => browser?.close());

  return async (url, { allowed = url, viewport = { width: 1366, height: 768 }, ...options } = {}) => {
    const page = await browser.newPage({ viewport, ...options });
    const faults = [];
    page.setDefaultTimeout(180_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.on('request', (request) => request.url().startsWith(allowed) || faults.push(`asked for ${request.url()}`));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

/** How many of a canvas's pixels have the full colour of each of the first three groups. */
export function groupPixels(page, selector) {
  return page.$eval(selector, (canvas) => {
    const pixels = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
    const style = getComputedStyle(document.documentElement);
    return ['g0', 'g1', 'g2'].map((group) => {
      const wanted = Number.parseInt(`${style.getPropertyValue(`--${group}`).trim().slice(1)}ff`, 16);
      const view = new DataView(pixels.buffer);
      let count = 0;
      for (let at = 0; at < pixels.length; at += 4) if (view.getUint32(at) === wanted) count++;
      return count;
    });
  });
}

/** The text of whatever sticks out of the screen or of its own cell, or can only be reached by scrolling a box. */
export function clippedParts(page) {
  return page.$$eval('table, th, td, .bar span, li', (parts) =>
    parts
      .filter((part) => {
        const overflows = getComputedStyle(part).display !== 'inline' && part.scrollWidth > part.clientWidth + 1;
        const { right } = part.getBoundingClientRect();
        return (
          overflows || right > Math.min(innerWidth, part.closest('section, header').getBoundingClientRect().right + 1)
        );
      })
      .map(({ textContent }) => textContent),
  );
}

export function scrollsSideways(page) {
  return page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
}
