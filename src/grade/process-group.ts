// Ends a submission's process together with the compilers that it has started.

/** Windows has no process groups. */
export const HAS_GROUPS = process.platform !== 'win32';

export function killGroup(pid: number): void {
  try {
    process.kill(HAS_GROUPS ? -pid : pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}
