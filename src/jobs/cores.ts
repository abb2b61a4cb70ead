import { readFileSync } from 'node:fs';
import { availableParallelism, hostname } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { UserError } from '../system/errors.js';
import type { Environment } from '../programs/adapter.js';

export interface CoreLimit {
  readonly cores: number;
  /** The source tells people what sets the limit. */
  readonly source: string;
}

/** The limits are read through this interface, so that tests can describe other machines. */
export interface Host {
  readonly name: string;
  readonly affinityCores: number;
  /** Gives a file's text, or '' where it cannot be read. */
  read(path: string): string;
}

function thisHost(): Host {
  return {
    name: hostname(),
    affinityCores: availableParallelism(),
    read(path) {
      try {
        return readFileSync(path, 'utf8');
      } catch {
        return '';
      }
    },
  };
}

function rows(text: string, separator: string | RegExp): string[][] {
  return text.split('\n').map((line) => line.trim().split(separator));
}

/** Gives the folder of this process's cgroup and those of its ancestors, any of which may hold the quota. */
function cgroupFolders(host: Host, version: 1 | 2): string[] {
  // 4:cpu,cpuacct:/docker/3f2a   or   0::/user.slice
  const membership = rows(host.read('/proc/self/cgroup'), ':').find(([id, controllers]) =>
    version === 2 ? id === '0' : controllers?.split(',').includes('cpu'),
  );
  // 33 32 0:30 /docker/3f2a /sys/fs/cgroup/cpu rw,relatime - cgroup cgroup rw,cpu,cpuacct
  const mount = rows(host.read('/proc/self/mountinfo'), ' ').find((fields) => {
    const [type, , options] = fields.slice(-3);
    return version === 2 ? type === 'cgroup2' : type === 'cgroup' && options.split(',').includes('cpu');
  });
  if (!membership || !mount) return [];

  const [root, mountPoint] = mount.slice(3);
  const folders = [mountPoint];
  const below = relative(root, membership.slice(2).join(':'));
  if (below.startsWith('..')) return folders;
  for (let path = below || '.'; path !== '.'; path = dirname(path)) folders.push(join(mountPoint, path));
  return folders;
}

function cgroupLimits(host: Host): CoreLimit[] {
  // No quota is spelt "max" in version 2 and -1 in version 1; neither gives a positive ratio.
  const quotasAndPeriods = [
    ...cgroupFolders(host, 2).map((folder) => host.read(join(folder, 'cpu.max')).split(' ')),
    ...cgroupFolders(host, 1).map((folder) =>
      ['cpu.cfs_quota_us', 'cpu.cfs_period_us'].map((file) => host.read(join(folder, file))),
    ),
  ];
  return quotasAndPeriods
    .map(([quota, period]) => Number(quota) / Number(period))
    .filter((share) => share > 0)
    .map((share) => ({ cores: Math.max(1, Math.floor(share)), source: 'cgroup quota' }));
}

/** A grant may span several nodes, and only this node's part of it is ours. */
function schedulerLimits(env: Environment, host: Host): CoreLimit[] {
  const shortName = (name: string): string => name.split('.')[0];
  const rowsOfThisHost = (file: string | undefined): string[][] =>
    file ? rows(host.read(file), /\s+/).filter(([name]) => shortName(name) === shortName(host.name)) : [];
  // PBS Pro's NCPUS counts one MPI rank's cores and its node file the ranks; Torque has a line for each core.
  const pbsRanks = rowsOfThisHost(env.PBS_NODEFILE).length;
  const pbs = Number(env.PBS_NUM_PPN) || Math.max(Number(env.NCPUS) || 0, pbsRanks);
  // node17 8 all.q@node17 UNDEFINED
  const sgeSlots = rowsOfThisHost(env.PE_HOSTFILE).reduce((sum, [, slots]) => sum + Number(slots), 0);
  return [
    { cores: Number(env.SLURM_CPUS_ON_NODE), source: 'Slurm' },
    { cores: env.PBS_JOBID ? pbs : 0, source: 'PBS' },
    { cores: sgeSlots || Number(env.NSLOTS), source: 'SGE' },
  ].filter(({ cores }) => Number.isInteger(cores) && cores > 0);
}

/** Finds the tightest limit on the cores that this process may keep busy. */
export function coreLimit(env: Environment, host: Host = thisHost()): CoreLimit {
  const setting = env.CLUSTER_SEARCH_CORES?.trim();
  if (setting) {
    if (/^[1-9]\d{0,4}$/.test(setting)) return { cores: Number(setting), source: '$CLUSTER_SEARCH_CORES' };
    throw new UserError(`CLUSTER_SEARCH_CORES is "${setting}"; expected a whole number from 1 to 99999.`);
  }
  const limits = [
    ...schedulerLimits(env, host),
    ...cgroupLimits(host),
    { cores: host.affinityCores, source: 'CPU affinity' },
  ];
  return limits.reduce((least, limit) => (limit.cores < least.cores ? limit : least));
}

export function availableCores(env: Environment): number {
  return coreLimit(env).cores;
}
