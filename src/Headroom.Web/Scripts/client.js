/** @import { Fault } from "./api.js" */

const tokenKey = "headroom-token";

/** A request that did not succeed, with a line for each cause. The status is 0 where the node did not answer. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string[]} lines
   */
  constructor(status, lines) {
    super(lines.join("\n"));
    this.status = status;
  }
}

/** The token lasts as long as the browser's tab. */
export function storedToken() {
  return sessionStorage.getItem(tokenKey);
}

/** @param {string} token */
export function storeToken(token) {
  sessionStorage.setItem(tokenKey, token);
}

/**
 * Calls the node that served this page. Paths are relative, so that a proxy may put the node under any prefix.
 * @param {string} path
 * @param {RequestInit} [options]
 */
export async function request(path, options = {}) {
  const token = storedToken();
  const response = await fetch(path, { ...options, headers: token ? { Authorization: `Bearer ${token}` } : {} }).catch(() => {
    throw new Refusal(0, ["The node does not answer."]);
  });
  if (response.ok) return response;
  /** @type {{ title?: string, detail?: string, faults?: Fault[] }} */
  const { title = `The node answered ${response.status}.`, detail, faults = [] } = await response.json().catch(() => ({}));
  const causes = faults.map(
    ({ file, place, cause, remedy }) => `${[file, place].filter(Boolean).join(", ")}: ${cause}. ${remedy}`,
  );
  throw new Refusal(response.status, [title, ...(causes.length === 0 && detail ? [detail] : causes)]);
}

/** @param {string} path */
export async function readJson(path) {
  return (await request(path, { signal: AbortSignal.timeout(15_000) })).json();
}

/** @param {unknown} error */
export function causeOf(error) {
  return error instanceof Error ? error.message : String(error);
}
