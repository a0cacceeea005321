import { z } from "zod";
import type { CallArguments, TrapVector } from "../../../kernel/events.ts";
import type { Routine } from "../../../kernel/routines.ts";
import { CALLS } from "../../../sdk/calls/calls.ts";
import type { CallSpec, CallTable } from "../../../sdk/calls/table.ts";
import { InputError } from "../../../sdk/errors.ts";
import type { MachineInfo } from "../../../sdk/plugin/powers/tos.ts";
import { OsHeader, SystemVariable } from "../../../sdk/system-variables.ts";
import { unlessUnreadable } from "../../calls/arguments.ts";
import { DRIVE_COUNT, driveLetter } from "../../tos/gemdos/drives.ts";
import { permissionsToChoose } from "../access.ts";
import { ARGUMENT_SCHEMAS } from "../changes.ts";
import { type Argument, callAes, callTos, callVdi } from "../guest-calls.ts";
import { bytes, FREE, long, type Power, request, word } from "../power.ts";
import { numberOf, perVector } from "./hooks.ts";

const LARGEST_BUFFER = 16 << 10;
const buffer = z.strictObject({ bytes }).transform(({ bytes }) => bytes).refine(
  ({ length }) => length <= LARGEST_BUFFER,
  `a buffer may have ${LARGEST_BUFFER} bytes`,
);
const args = z.record(z.string(), z.union([long, z.string().max(LARGEST_BUFFER), buffer]));
const words = z.array(word).max(1024);
const name = z.string().max(64);
/** They would end or leave the program whose CPU is only borrowed. */
const NOT_ON_LOAN = /^(Pterm.*|Pexec|Super|appl_exit)$/;
/** They would change that program's DTA or path behind its back. */
const PROGRAMS_OWN = /^(Fsfirst|Fsnext|Fsetdta|Dsetdrv|Dsetpath)$/;

function specOf(vector: TrapVector, name: string): CallSpec & { name: string } {
  numberOf(vector, name);
  if (NOT_ON_LOAN.test(name)) throw new InputError(`a plugin cannot call ${name}; host.programs starts programs`);
  if (PROGRAMS_OWN.test(name)) {
    throw new InputError(`a plugin cannot call ${name}; host.files lists folders, and takes whole paths`);
  }
  return { name, ...(CALLS[vector] as CallTable)[name] };
}

function* withBuffers<Result>(args: Readonly<Record<string, Argument>>, call: Routine<Result>): Routine<object> {
  const result = yield* call;
  const buffers = Object.entries(args).flatMap(([key, value]) =>
    value instanceof Uint8Array ? [[key, value.toBase64()]] : []
  );
  return { result, buffers: Object.fromEntries(buffers) };
}

export const tos: Power = {
  permissions: perVector("call", "make", ["gemdos", "bios", "xbios", "vdi", "aes"]),
  lend(plugin) {
    const { system, machine, sandbox: { errands } } = plugin;

    /** With absolute paths, after checking the types and the permissions. */
    function allowed(
      vector: TrapVector,
      spec: CallSpec & { name: string },
      given: z.output<typeof args>,
    ): typeof given {
      const checked = Object.fromEntries(
        Object.entries(spec.args).map(([key, type]) => {
          const value = given[key];
          if (type === "pointer" && value instanceof Uint8Array) return [key, value];
          if (!ARGUMENT_SCHEMAS[type].safeParse(value).success) {
            throw new InputError(`${spec.name}'s ${key} must be a ${type}`);
          }
          return [key, type === "path" ? system.files.resolve(`${value}`) : value];
        }),
      );
      plugin.require(...permissionsToChoose(vector, spec, checked as CallArguments, Object.keys(checked)));
      return checked;
    }

    return {
      "tos.call": request(
        { vector: z.enum(["gemdos", "bios", "xbios"]), name, args },
        ({ vector, name }) => [`call:${vector}:${name}`],
        ({ vector, name, args: given }) => {
          const args = allowed(vector, specOf(vector, name), given);
          return errands.run(plugin, () => withBuffers(args, callTos(machine, vector, name as never, args)));
        },
      ),
      "tos.vdi": request(
        { name, handle: word, intin: words, ptsin: words },
        ({ name }) => [`call:vdi:${name}`],
        ({ name, ...arrays }) => {
          const { number, args } = specOf("vdi", name);
          if (Object.values(args).includes("pointer")) {
            throw new InputError(
              `a plugin cannot call ${name}, which takes an address`,
            );
          }
          return errands.run(plugin, () => callVdi(machine, number, arrays));
        },
      ),
      "tos.aes": request({ name, intin: words, args }, ({ name }) => [`call:aes:${name}`], ({ name, intin, args }) => {
        const { number } = specOf("aes", name), addrin = Object.values(args);
        // Object trees hold code, and wind_set takes one's address among its words.
        if (name === "wind_set" || addrin.some((value) => typeof value !== "string")) plugin.require("memory:write");
        if (name === "shel_write") plugin.require("programs");
        return errands.runInAes(plugin, () => withBuffers(args, callAes(machine, number, intin, addrin)));
      }),
      "tos.info": request({}, FREE, (): MachineInfo => {
        const { bus, chips } = machine, bits = bus.read32(SystemVariable._drvbits);
        const header = bus.read32(SystemVariable._sysbase);
        const digits = (field: number, length: number): string =>
          unlessUnreadable(() => bus.readBytes(header + field, length).toHex(), "");
        return {
          system: system.kind,
          monitor: chips.monitor,
          resolution: chips.shifter.resolution,
          ramSize: bus.ramSize,
          hasDesktop: system.options.boot,
          version: digits(OsHeader.version, 2).replace(/^0?(.+)(..)$/, "$1.$2"),
          date: digits(OsHeader.date, 4).replace(/^(..)(..)(....)$/, "$3-$1-$2"),
          drives: Array.from({ length: DRIVE_COUNT }, (_, drive) => bits >> drive & 1 ? driveLetter(drive) : "").join(
            "",
          ),
          bootDrive: driveLetter(bus.read16(SystemVariable._bootdev)),
        };
      }),
    };
  },
};
