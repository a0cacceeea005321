import { cyclesToMilliseconds } from "../../clock.ts";
import { Chip, type Timebase } from "../chip.ts";

/** Two-digit years below this are in the 2000s. */
const FIRST_YEAR = 80;

/** The keyboard processor's clock. Once set it follows the machine's cycles, so a run can be repeated exactly. */
export class TimeOfDay extends Chip<{ atPowerOn: number }> {
  constructor(time: Timebase) {
    super(time, { atPowerOn: 0 });
  }

  setDate(date: Date): void {
    const local = date.getTime() - date.getTimezoneOffset() * 60_000;
    this.state.atPowerOn = local - cyclesToMilliseconds(this.clock.cycles);
  }

  /** Year, month, day, hour, minute and second in BCD. */
  read(): number[] {
    return this.#fields().map((field) => Math.floor(field / 10) << 4 | field % 10);
  }

  /** A field that is not BCD stays as it is. */
  write(bcd: readonly number[]): void {
    const [year, month, ...rest] = this.#fields().map((field, index) => {
      const [tens, units] = [bcd[index] >> 4, bcd[index] & 15];
      return tens > 9 || units > 9 ? field : tens * 10 + units;
    });
    const time = Date.UTC(year + (year < FIRST_YEAR ? 2000 : 1900), month - 1, ...rest);
    this.state.atPowerOn = time - cyclesToMilliseconds(this.clock.cycles);
  }

  #fields(): number[] {
    const date = new Date(Math.round(this.state.atPowerOn + cyclesToMilliseconds(this.clock.cycles)));
    const day = [date.getUTCFullYear() % 100, date.getUTCMonth() + 1, date.getUTCDate()];
    return [...day, date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
  }
}
