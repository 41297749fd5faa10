import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

function slurmConf(folder, [controllerPort, nodePort], maxArraySize) {
  const host = hostname().split(".")[0];
  const settings = {
    ClusterName: "spikefall",
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: controllerPort,
    SlurmdPort: nodePort,
    CommunicationParameters: "NoInAddrAny,NoCtldInAddrAny",
    SlurmUser: userInfo().username,
    SlurmdUser: userInfo().username,
    AuthInfo: `socket=${folder}/munge.socket`,
    StateSaveLocation: `${folder}/state`,
    SlurmdSpoolDir: `${folder}/spool`,
    SlurmctldPidFile: `${folder}/controller.pid`,
    SlurmdPidFile: `${folder}/node.pid`,
    ProctrackType: "proctrack/linuxproc",
    TaskPlugin: "task/none",
    MpiDefault: "none",
    SelectType: "select/cons_tres",
    SelectTypeParameters: "CR_CPU",
    SchedulerParameters: "batch_sched_delay=0",
    SlurmdParameters: "config_overrides",
    MaxArraySize: maxArraySize,
    NodeName: `only NodeHostname=${host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000`,
  };
  const lines = Object.entries(settings).map(([name, value]) => `${name}=${value}\n`);
  return `${lines.join("")}PartitionName=main Nodes=only Default=YES\nPartitionName=other Nodes=only\n`;
}

/** A one-node cluster of its own on loopback. Only programs that are given `env` reach it. */
export async function startSlurm({ maxArraySize }) {
  const folder = mkdtempSync(join(tmpdir(), "spikefall-slurm-"));
  chmodSync(folder, 0o755);
  const env = { SLURM_CONF: join(folder, "slurm.conf") };
  writeFileSync(env.SLURM_CONF, slurmConf(folder, await freePorts(2), maxArraySize));
  const options = { env: { ...process.env, ...env }, encoding: "utf8" };
  const call = (program, ...words) => execFileSync(program, words, { ...options, stdio: "pipe" }).trim();
  const daemons = [];
  let log = "";
  const start = async (program, ...words) => {
    const daemon = spawn(program, words, { ...options, stdio: ["ignore", "ignore", "pipe"] });
    daemon.stderr.on("data", (text) => {
      log += text;
    });
    await once(daemon, "spawn");
    daemons.push({ daemon, ended: once(daemon, "exit") });
  };
  const stop = async () => {
    for (const { daemon, ended } of daemons.toReversed()) {
      daemon.kill();
      await ended;
    }
    rmSync(folder, { recursive: true, force: true });
  };
  const waitFor = async (isReady) => {
    for (let attempt = 0; !isReady(); attempt++) {
      if (attempt === 300) throw new Error(`Slurm did not start.\n${log}`);
      await sleep(200);
    }
  };
  try {
    const files = { "key-file": "key", socket: "socket", "pid-file": "pid", "seed-file": "seed" };
    const paths = Object.entries(files).map(([option, ending]) => `--${option}=${folder}/munge.${ending}`);
    call("mungekey", "--create", `--keyfile=${folder}/munge.key`);
    await start("munged", "--foreground", "--force", ...paths);
    await waitFor(() => existsSync(`${folder}/munge.socket`));
    await start("slurmctld", "-D");
    await start("slurmd", "-D", "-N", "only");
    await waitFor(() => call("sinfo", "--noheader", "--partition=main", "--format=%T") === "idle");
  } catch (error) {
    await stop();
    throw error;
  }
  return { env, call, stop };
}
