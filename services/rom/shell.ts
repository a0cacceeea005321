import type { Stub } from "../../kernel/chains.ts";
import { millisecondsToCycles } from "../../kernel/clock.ts";
import { Exception } from "../../kernel/exceptions.ts";
import type { Routine } from "../../kernel/routines.ts";
import type { Alarm } from "../../kernel/scheduler.ts";
import { GEMDOS, PexecMode } from "../../sdk/calls/gemdos.ts";
import { Basepage, SystemVariable } from "../../sdk/system-variables.ts";
import { signedWord, stringBytes } from "../calls/strings.ts";
import { environmentStrings, Launches } from "../launches.ts";
import type { Bomb, Launch, ProgramEnd } from "../system.ts";
import { commandLineBytes } from "../tos/gemdos/environment.ts";
import { Entry, Slot } from "./cartridge.ts";
import { PexecStack, resumingPexecAt } from "./resumable.ts";
import type { RomSystem } from "./rom-system.ts";

const FIRST_WITH_AUTOSTART = 0x104;
const CONSOLE_PROGRAM = /\.(TOS|TTP)$/i;
/** What the AES has room for, with the closing zero. */
const LONGEST_COMMAND = 120;
const TAIL_BYTES = 128;
const RETRY = millisecondsToCycles(100);

/**
 * Runs the host's programs on a ROM. The AES is told to start each one, so it sets up the screen and itself as it would
 * for the desktop; the Pexec that it then makes is caught, and made anew with the right arguments and environment.
 */
export class RomShell {
  readonly #system: RomSystem;
  readonly #launches: Launches;
  readonly #entry: Entry;
  readonly #launchReturned: Entry;
  readonly #gemStart: Entry;
  readonly #nudge: Alarm;
  /** Waits at the head of trap #1 for the AES's Pexec. */
  #catcher?: Stub;
  #bomb?: Bomb;
  #endResumedLaunch?: (end: ProgramEnd) => void;

  constructor(system: RomSystem) {
    const { machine, files, bombs, gemdos, options } = this.#system = system;
    this.#launches = new Launches(machine, files, bombs, environmentStrings(options.environment));
    this.#entry = new Entry(machine, Slot.shell, () => this.#takeNext());
    this.#launchReturned = new Entry(machine, Slot.launchReturned, () => this.#afterResumedLaunch());
    this.#gemStart = new Entry(machine, Slot.gemStart, () => this.#takeNext());
    this.#nudge = machine.scheduler.alarm(() => this.#freeTheShell());
    bombs.add((bomb) => {
      if (gemdos.isRomProcess(machine.bus.read32(bomb.basepage + Basepage.parent))) this.#bomb = bomb;
    });
    machine.events.on("reset", () => {
      this.#catcher = undefined;
      this.#endResumedLaunch?.({ kind: "reset" });
    });
  }

  /** Whether the host should get control, and not the desktop. */
  get wanted(): boolean {
    return !this.#system.options.boot || this.#launches.next !== undefined;
  }

  /** Before TOS 1.04 the AES cannot be told to start a program, so programs run before it does. */
  get usesAes(): boolean {
    return this.#system.rom.version >= FIRST_WITH_AUTOSTART;
  }

  get handingOver(): boolean {
    return this.#catcher !== undefined;
  }

  /** True while the ROM makes ready for the host's program. What it prints and reads then is its own business. */
  get preparing(): boolean {
    const { findings, gemdos } = this.#system;
    return findings.aesStarted && this.wanted && gemdos.isRomProcess() || this.handingOver;
  }

  link(): void {
    if (!this.usesAes) this.#gemStart.link(SystemVariable.exec_os);
  }

  launch(launch: Launch): Promise<ProgramEnd> {
    this.#nudge.set(this.#system.machine.cpu.cycles);
    return this.#launches.add(launch);
  }

  /** For a restored machine: the end of the program that the host had launched. */
  resumeLaunch(): Promise<ProgramEnd> {
    return new Promise((resolve) => this.#endResumedLaunch = resolve);
  }

  /** The AES has been given the name of a program that is nowhere. Once it asks for it, it gets its `settings` back. */
  expectStandIn(settings: string): void {
    this.#catchPexec(() => this.#dismissStandIn(stringBytes(settings)));
  }

  /** EmuTOS's desktop is a process like any other, and can leave as it does when it starts a program itself. */
  leaveDesktop(): Routine | undefined {
    const { gemdos, rom } = this.#system;
    const launch = this.#launches.next;
    const canLeave = rom.isEmuTos && this.usesAes && gemdos.isRomProcess();
    return launch && canLeave ? this.#leaveDesktop(launch) : undefined;
  }

  *#leaveDesktop(launch: Launch): Routine {
    yield* this.#announce(launch);
    yield* this.#system.machine.guest.trap(Exception.gemdos, [GEMDOS.Pterm0.number]);
  }

  *#dismissStandIn(settings: Uint8Array): Routine {
    const { aes, machine: { guest } } = this.#system;
    yield* guest.preserving(aes.call("shel_put", [settings.length], [settings]));
    yield* this.#takeNext();
  }

  /** It keeps nothing between its steps while it waits, so that an idle machine can be saved. */
  *#takeNext(): Routine {
    const { machine: { cpu, guest } } = this.#system;
    const launch = this.#launches.next;
    if (!launch && this.wanted) {
      cpu.pc = this.#entry.address;
      return cpu.sleep();
    }
    if (!this.usesAes) return launch ? yield* this.#run() : this.#gemStart.passOn();
    if (launch) yield* guest.preserving(this.#announce(launch));
    guest.answer(0);
  }

  *#announce({ path, args }: Launch): Routine {
    const tail = new Uint8Array(TAIL_BYTES);
    tail.set(commandLineBytes(args));
    const command = stringBytes(path.slice(0, LONGEST_COMMAND - 1));
    yield* this.#system.aes.call("shel_write", [1, CONSOLE_PROGRAM.test(path) ? 0 : 1, 1], [command, tail]);
    this.#catchPexec(() => this.#run());
  }

  #catchPexec(then: () => Routine): void {
    const { machine: { bus, chains, cpu, guest }, gemdos, vectors } = this.#system;
    this.#catcher = chains.link({
      vector: vectors.gemdos.address,
      owner: "shell",
      filter: { kind: vectors.gemdos, numbers: new Set([GEMDOS.Pexec.number]) },
      handle: (stub) => {
        const mode = bus.read16(guest.argumentsAddress + PexecStack.mode);
        if (mode !== PexecMode.loadAndGo || !gemdos.isRomProcess()) return void (cpu.pc = stub.next);
        chains.unlink(stub);
        this.#catcher = undefined;
        return then();
      },
    });
  }

  *#run(): Routine {
    const { findings, machine } = this.#system;
    findings.launching = true;
    this.#bomb = undefined;
    yield* resumingPexecAt(machine, this.#launchReturned.address, this.#launches.runNext());
    findings.launching = false;
    machine.cpu.pc = this.#entry.address;
  }

  #afterResumedLaunch(): void {
    const { findings, machine } = this.#system, { cpu } = machine;
    const bomb = this.#bomb;
    this.#endResumedLaunch?.(bomb ? { kind: "bomb", bomb } : { kind: "exit", status: signedWord(cpu.d[0]) });
    findings.launching = false;
    cpu.a[7] += PexecStack.size;
    cpu.pc = this.#entry.address;
    machine.leave();
  }

  /** Gets a waiting program past the desktop. Atari's desktop cannot be asked to leave, so there it takes a reset. */
  #freeTheShell(): void {
    const { machine, findings, gemdos, console, options, rom } = this.#system;
    if (!this.#launches.next || !options.boot) return;
    this.#nudge.set(machine.cpu.cycles + RETRY);
    if (!findings.aesStarted || findings.launching || this.handingOver || !gemdos.isRomProcess()) return;
    if (rom.isEmuTos && this.usesAes) {
      if (findings.keyInterest === "wait") console.pressBlankKey();
    } else if (machine.bus.read16(SystemVariable.flock) === 0) machine.reset(false);
  }
}
