// Ports and servers of the tests' own.
import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";

/** A server on a free loopback port. */
export async function listen(onConnection?: (socket: Socket) => void): Promise<{ server: Server; port: number }> {
  const server = createServer(onConnection).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { server, port: (server.address() as AddressInfo).port };
}

/** A loopback port that was ours a moment ago, and on which nothing listens. */
export async function freePort(): Promise<number> {
  const { server, port } = await listen();
  await once(server.close(), "close");
  return port;
}
