import fc from "fast-check";
import { expect, test } from "vitest";
import { formatMoment } from "../src/dates/format.ts";
import { parseMoment } from "../src/dates/parse.ts";
import { scanMoment } from "../src/dates/scan.ts";
import { offsetIn } from "../src/dates/zones.ts";

const ZONES = ["America/Chicago", "Europe/London", "Australia/Lord_Howe", "Asia/Kathmandu"];

test("every spelling of a time gives it back, by its offset", () => {
  const formats = [
    "%+",
    "%Y%m%dT%H%M%S%z",
    "%F %T %z",
    "%a, %-d %b %Y %T %z",
    "%B %-d, %Y %r %:z",
    "%d.%m.%Y %T%z",
    "%-m/%-d/%Y %T %z",
  ];
  const property = fc.property(fc.integer({ min: 6e8, max: 2e9 }), fc.constantFrom(...ZONES), (seconds, zone) => {
    const moment = { millis: seconds * 1000, nanos: 0, offset: offsetIn(zone, seconds * 1000) };
    for (const format of formats) {
      const text = formatMoment(moment, format);
      expect([parseMoment(text, "Asia/Tokyo"), scanMoment(text, format)]).toEqual([moment, moment]);
    }
    expect(parseMoment(`${formatMoment(moment, "%+")}[${zone}]`)).toEqual(moment);
  });
  fc.assert(property, { seed: 1 });
});

test("a kept offset changes at the very millisecond", () => {
  const change = Date.UTC(2024, 10, 3, 7);
  expect([change - 1, change].map((millis) => offsetIn("America/Chicago", millis) / 3600)).toEqual([-5, -6]);
});

test.each(["BST", "IST", "CST", "PST", "CET", "cest"])("%s in July is not guessed at", (name) => {
  expect(() => parseMoment(`2024-07-01 16:30:00 ${name}`)).toThrow();
});
