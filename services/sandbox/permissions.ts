import { POWERS } from "./powers.ts";

function table(): [string, (typeof POWERS)[number]["permissions"][string]][] {
  return POWERS.flatMap((power) => Object.entries(power.permissions));
}

/** What a permission allows, in words that follow "This plugin may". None if there is no such permission. */
export function describePermission(permission: string): string | undefined {
  for (const [name, words] of table()) {
    if (permission === name) return typeof words === "string" ? words : words.all;
    if (permission.startsWith(`${name}:`) && typeof words !== "string") {
      return words.narrowed(permission.slice(name.length + 1));
    }
  }
}

/** Every permission in its widest form. One that must be narrowed ends with `:NAME`. */
export function permissionNames(): string[] {
  return table().map(([name, words]) => typeof words === "string" || words.all ? name : `${name}:NAME`);
}
