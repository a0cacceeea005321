import { ADDRESS_MASK, type AddressSpace, DIRECT_READ, PAGE_SHIFT } from "../../bus/address-space.ts";
import type { Marks } from "./marks.ts";
import { Note, type Profile } from "./profile.ts";
import { inPlace, type Survey, surveyAt } from "./survey.ts";

export interface Surroundings {
  readonly space: AddressSpace;
  readonly marks: Marks;
  readonly profile: Profile;
  /** Code that has run fewer times than this is left out. */
  readonly leastHeat: number;
}

/** The instructions that can be compiled together with the one at `start`. */
export class Surveys {
  readonly #surroundings: Surroundings;
  readonly #start: number;
  readonly #known = new Map<number, Survey | undefined>();

  constructor(surroundings: Surroundings, start: number) {
    this.#surroundings = surroundings;
    this.#start = start;
  }

  /** Nothing where the instruction cannot be compiled. */
  at(address: number): Survey | undefined {
    if (this.#known.has(address)) return this.#known.get(address);
    const { space, profile } = this.#surroundings;
    // Only a region that starts in the supervisor's pages checks the mode.
    const reachable = (address & ADDRESS_MASK & ~1) === address && space.rights[address >> PAGE_SHIFT] & DIRECT_READ &&
      (address >= space.userStart || this.#start < space.userStart);
    const survey = reachable && !profile.isPatched(address) ? this.#fit(surveyAt(space.view, address)) : undefined;
    this.#known.set(address, survey);
    return survey;
  }

  /** For where a jump leads: heat is counted nowhere else. */
  warmAt(address: number | undefined): Survey | undefined {
    const { marks, leastHeat } = this.#surroundings;
    return address !== undefined && marks.heatAt(address) >= leastHeat ? this.at(address) : undefined;
  }

  /** Plain compiled code cannot reach a chip, and takes all the words up to its `reach` to be constant. */
  #fit(survey: Survey): Survey {
    const { profile } = this.#surroundings, { address, end, reach } = survey;
    const patched = profile.patchedOperands(address, end), notes = profile.devicesOf(address);
    if (patched.length > 0 || notes & Note.reachesChip || profile.mayChange(end, reach)) {
      return inPlace(survey, patched);
    }
    if (notes === 0) return survey;
    return { ...survey, readsLatch: (notes & Note.readsLatch) !== 0, writesLatch: (notes & Note.writesLatch) !== 0 };
  }
}
