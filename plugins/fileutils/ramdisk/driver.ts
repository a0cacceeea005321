import { type Hook, type Host, SystemVariable, TosErrors } from "trapline/plugin";
import { BPB_SIZE, MediaChange, RwabsArgument, RwabsMode, writeBpb } from "trapline/sdk/disk/bpb.ts";
import type { RamDisk } from "./disk.ts";

const RETURN_ADDRESS_SIZE = 4;

/** Puts a disk on the `hdv_*` vectors and in the drive map. Gives what takes it off the vectors again. */
export function connect(host: Host, disk: RamDisk): () => void {
  const { memory } = host, bpb = memory.allocate(BPB_SIZE);
  const word = (stack: DataView, offset = 0): number => stack.getUint16(RETURN_ADDRESS_SIZE + offset);

  function readOrWrite(stack: DataView): number {
    const buffer = stack.getUint32(RETURN_ADDRESS_SIZE + RwabsArgument.buffer);
    // With no buffer, Rwabs only declares a change of disk.
    if (buffer === 0) return 0;
    const isWrite = word(stack, RwabsArgument.mode) & RwabsMode.write;
    try {
      return disk.transfer(
        word(stack, RwabsArgument.sector),
        word(stack, RwabsArgument.count),
        (bytes) => isWrite ? bytes.set(memory.read(buffer, bytes.length)) : memory.write(buffer, bytes),
      );
    } catch {
      // A program's wild pointer must not end the plugin, and the disk with it.
      return TosErrors.EBADRQ;
    }
  }

  writeBpb(memory, bpb, disk.layout);
  const hooks: Hook[] = [
    host.vector("hdv_bpb", ({ stack }) => word(stack) === disk.drive ? bpb : undefined),
    host.vector("hdv_mediach", ({ stack }) => word(stack) === disk.drive ? MediaChange.none : undefined),
    host.vector(
      "hdv_rw",
      ({ stack }) => word(stack, RwabsArgument.drive) === disk.drive ? readOrWrite(stack) : undefined,
    ),
  ];
  memory.write32(SystemVariable._drvbits, memory.read32(SystemVariable._drvbits) | 1 << disk.drive);
  return () => {
    for (const hook of hooks) hook.remove();
    memory.free(bpb);
  };
}
