// The queue on Redis as hosts set it up: behind TLS, as a cluster, with restricted users, and with little memory.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { createServer } from "node:tls";
import { solveBatch } from "varineq";
import { createQueue, startWorker } from "varineq/queue";
import { expect, onTestFinished, test, vi } from "vitest";
import { crawling, elasticities, expectSameBits, market, rotation, starts } from "./batches.js";
import { freePort } from "./loopback.js";
import { countJobs, leftovers, scratchFolder, startRedis, startWorkerProcess, varineq } from "./servers.js";

const BATCH = ["batch", "examples/cournot-tax.json", "examples/cournot-tax-scenarios.csv"];

function openQueue(url: string, onWaiting?: () => void) {
  const queue = createQueue({ url, onWaiting });
  onTestFinished(() => queue.close());
  return queue;
}

/** The command's worker and batch both work at `url`, and neither has anything to remark. */
async function expectToServe(url: string): Promise<void> {
  const worker = await startWorkerProcess(url);
  const [queued, local] = [varineq(...BATCH, "--queue", url), varineq(...BATCH)];
  expect([await queued.ended, await local.ended], queued.output.stderr).toEqual([0, 0]);
  expect(queued.output.stdout).toBe(local.output.stdout);
  expect(queued.output.stderr).toMatch(/^varineq: 5 rows in .*: 5 solved\n$/);
  expect(worker.output.stderr).toMatch(/^varineq: serving the queue at \S+\n$/);
}

async function expectRefusal(url: string, message: RegExp): Promise<void> {
  for (const run of [varineq(...BATCH, "--queue", url), varineq("worker", "--queue", url)]) {
    expect(await run.ended).toBe(2);
    expect(run.output.stderr).toMatch(message);
    expect(run.output.stderr).not.toContain("serving");
  }
}

/** A certificate for loopback, which the test's commands trust. */
function makeCertificate(): { key: string; cert: string } {
  const folder = scratchFolder();
  const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")];
  const request = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -addext".split(" ");
  execFileSync("openssl", [...request, "subjectAltName=DNS:localhost,IP:127.0.0.1", "-keyout", key, "-out", cert], {
    stdio: "pipe",
  });
  vi.stubEnv("NODE_EXTRA_CA_CERTS", cert);
  onTestFinished(() => void vi.unstubAllEnvs());
  return { key, cert };
}

test("every TLS connection names its server", async () => {
  const { url, port } = await startRedis();
  const { key, cert } = makeCertificate();
  const names = new Set();
  const front = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (socket) => {
    names.add(socket.servername);
    const back = connect(port, "127.0.0.1").on("error", () => socket.destroy());
    socket
      .on("error", () => back.destroy())
      .pipe(back)
      .pipe(socket);
  });
  await once(front.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void front.close());
  await expectToServe(url.replace(/^redis(.*)@.*/, `rediss$1@localhost:${front.address().port}?family=4`));
  expect([...names]).toEqual(["localhost"]);
});

test("Redis's own TLS serves at an IP address, and its certificate is checked", async () => {
  const { key, cert } = makeCertificate();
  const port = await freePort();
  const files = ["--tls-key-file", key, "--tls-cert-file", cert];
  const { url } = await startRedis(undefined, "--tls-port", `${port}`, "--tls-auth-clients", "no", ...files);
  const secure = url.replace(/^redis(.*):\d+$/, `rediss$1:${port}`);
  await expectToServe(secure);
  vi.unstubAllEnvs();
  await expectRefusal(secure, /self.signed certificate/);
});

/** The slots are parted evenly. */
async function startCluster(shards: number) {
  const nodes = [];
  for (let k = 0; k < shards; k++) {
    const bus = await freePort();
    const node = await startRedis(undefined, "--cluster-enabled", "yes", "--cluster-port", `${bus}`);
    await node.redis.call("CLUSTER", "ADDSLOTSRANGE", (k * 16384) / shards, ((k + 1) * 16384) / shards - 1);
    await nodes[0]?.redis.call("CLUSTER", "MEET", "127.0.0.1", node.port, bus);
    nodes.push(node);
  }
  for (const { redis } of nodes) await expect.poll(() => redis.cluster("INFO")).toContain("cluster_state:ok");
  return nodes;
}

/** Adds a user, and returns its URL. */
async function addUser({ redis, port }, ...rules: string[]): Promise<string> {
  await redis.call("ACL", "SETUSER", "app", "reset", "on", ">secret", "~bull:*", "~varineq:*", "+@all", ...rules);
  return `redis://app:secret@127.0.0.1:${port}`;
}

test("a cluster of one shard serves, also a restricted user", async () => {
  const [node] = await startCluster(1);
  await expectToServe(await addUser(node, "-@dangerous"));
  const jobs = async () => (await node.redis.keys("*")).filter((key) => !/^bull:{varineq}:[a-z-]+$/.test(key));
  await expect.poll(jobs).toEqual([]);
});

test("a cluster of two is refused", async () => {
  const nodes = await startCluster(2);
  for (const { url } of nodes) await expectRefusal(url, /found a cluster of 2 shards, expected one/);
});

test.each(["-@dangerous", "-client|setname", "-client"])("a user with %s is told of workers truly", async (rule) => {
  const server = await startRedis();
  const url = await addUser(server, rule);
  const onWaiting = vi.fn();
  const queue = openQueue(url, onWaiting);
  const pending = queue.solveBatch(market, elasticities(50));
  await expect.poll(() => onWaiting.mock.calls.length).toBe(1);
  await expectToServe(url);
  expectSameBits(await pending, solveBatch(market, elasticities(50)));
  const slow = await queue.solveBatch(rotation, starts(0, 1), { ...crawling, timeoutMs: 3500 });
  expect([slow.status, onWaiting.mock.calls.length]).toEqual([["time-limit"], 1]);
});

test("a user who may run no script is refused at once", async () => {
  await expectRefusal(await addUser(await startRedis(), "-@scripting"), /NOPERM.*needs \+@all -@dangerous/);
});

test("a URL's query cannot undo the queue's settings", async () => {
  const { url } = await startRedis();
  await expectRefusal(`${url}?keyPrefix=a`, /^varineq: --queue: found a keyPrefix, expected none/);
  await expectToServe(`${url}?maxRetriesPerRequest=3`);
});

test("a Redis that fills up fails the batch and is rid of its jobs; with room again, all goes on", async () => {
  const { url, redis } = await startRedis();
  const queue = openQueue(url);
  const pending = queue.solveBatch(market, elasticities(9)).catch((error) => error.message);
  await expect.poll(() => countJobs(redis, "wait")).toBe(4);
  await redis.config("SET", "maxmemory", "1");
  const onError = vi.fn();
  const worker = await startWorker({ url, workers: 1, onError });
  onTestFinished(() => worker.close());
  expect(await pending).toMatch(/^Cannot go on with Redis .*OOM.*raise its maxmemory/);
  await expect.poll(() => leftovers(redis)).toEqual([]);
  expect(onError.mock.calls[0][0].message).toContain("raise its maxmemory");
  await expect(queue.solveBatch(market, elasticities(1))).rejects.toThrow("raise its maxmemory");
  await redis.config("SET", "maxmemory", "0");
  expectSameBits(await queue.solveBatch(market, elasticities(9)), solveBatch(market, elasticities(9)));
});

test("waiting jobs are sent again only if their list is evicted", async () => {
  const { url, redis } = await startRedis();
  const pending = openQueue(url).solveBatch(market, elasticities(4));
  await expect.poll(() => countJobs(redis, "wait")).toBe(4);
  // Long enough for several polls, which must find them all.
  await delay(3500);
  const events = await redis.xrange("bull:varineq:events", "-", "+");
  expect(events.filter(([, fields]) => fields[1] === "added")).toHaveLength(4);
  await redis.del("bull:varineq:wait");
  await startWorkerProcess(url);
  expectSameBits(await pending, solveBatch(market, elasticities(4)));
});
