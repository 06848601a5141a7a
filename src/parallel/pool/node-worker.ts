// The script of a worker thread in Node. Its data is the port to serve.
import { workerData } from "node:worker_threads";
import { expose } from "comlink";
import { Service } from "./service.js";

expose(new Service(), workerData);
