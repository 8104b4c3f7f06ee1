/** The offsets of IANA zones, by the JavaScript engine's own tables. Asking it takes microseconds, so answers are kept. */
import { refuse } from "../data/results.ts";
import { DAY, SECOND } from "./duration.ts";

/** No zone changes its clocks twice in a day. */
interface ZoneDay {
  readonly before: number;
  readonly after: number;
  /** The first millisecond of `after`. */
  readonly change: number;
}

interface Zone {
  readonly format: Intl.DateTimeFormat;
  /** By days since 1970. */
  readonly days: Map<number, ZoneDay>;
}

const MOST_ZONES = 1000;
const MOST_DAYS = 50_000;

/** The engine takes these abbreviations for zones of its own choice: BST is Dhaka there. */
const GUESSED = /^(ACT|AET|AGT|ART|AST|BET|BST|CAT|CNT|CST|CTT|EAT|ECT|IET|IST|MIT|NET|NST|PLT|PNT|PRT|PST|SST|VST)$/i;

const zonesByName = /* @__PURE__ */ new Map<string, Zone>();

/** Seconds ahead of UTC at that time. */
export function offsetIn(name: string, millis: number): number {
  const { format, days } = zonesByName.get(name) ?? openZone(name);
  const index = Math.floor(millis / DAY);
  let day = days.get(index);
  if (!day) {
    if (days.size >= MOST_DAYS) days.clear();
    let [early, change] = [index * DAY, (index + 1) * DAY];
    const before = days.get(index - 1)?.after ?? askOffset(format, early);
    const after = days.get(index + 1)?.before ?? askOffset(format, change);
    while (before !== after && change - early > 1) {
      const middle = Math.floor((early + change) / 2);
      if (askOffset(format, middle) === before) early = middle;
      else change = middle;
    }
    day = { before, after, change };
    days.set(index, day);
  }
  return millis < day.change ? day.before : day.after;
}

/** The instant at which the zone's clocks show `wall`. Of two it is the earlier, and a time that they skip moves on. */
export function instantIn(name: string, wall: number): number {
  const [before, after] = [offsetIn(name, wall - DAY), offsetIn(name, wall + DAY)];
  const holds = (offset: number): boolean => offsetIn(name, wall - offset * SECOND) === offset;
  return wall - (holds(before) || !holds(after) ? before : after) * SECOND;
}

function askOffset(format: Intl.DateTimeFormat, millis: number): number {
  const text = format.format(millis);
  const name = text.slice(text.indexOf("GMT"));
  const [hours, minutes = 0, seconds = 0] = name.slice("GMT+".length).split(":").map(Number);
  const ahead = hours * 3600 + minutes * 60 + seconds;
  return name.includes("+") ? ahead : 0 - ahead;
}

function openZone(timeZone: string): Zone {
  const advice = "use a name such as 'America/New_York' or 'UTC'";
  if (GUESSED.test(timeZone)) refuse(`the abbreviation '${timeZone}' does not name one time zone; ${advice}`);
  try {
    const zone = {
      format: new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" }),
      days: new Map(),
    };
    if (zonesByName.size >= MOST_ZONES) zonesByName.clear();
    zonesByName.set(timeZone, zone);
    return zone;
  } catch (error) {
    if (!(error instanceof RangeError) || error.message.includes("call stack")) throw error;
    return refuse(`unknown time zone '${timeZone}'; ${advice}`);
  }
}
