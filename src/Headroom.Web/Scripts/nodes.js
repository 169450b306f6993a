/** @import { ClusterStatus, NodeStatus } from "./api.js" */
import { box, fill, h, section } from "../../Headroom.Report/Scripts/shared/dom.js";
import { badge } from "../../Headroom.Report/Scripts/shared/frame.js";
import { readable } from "../../Headroom.Report/Scripts/shared/numbers.js";

/** A card for each node, with its load. */
export function nodesPart() {
  const cards = box("cards nodes");
  return {
    element: section("nodes", "Nodes", cards),
    /** @param {ClusterStatus} cluster */
    show({ nodes, self }) {
      fill(cards, ...nodes.map((node) => card(node, node.address === self)));
    },
  };
}

/**
 * @param {NodeStatus} node
 * @param {boolean} isSelf
 */
function card({ address, release, status, reachable, workers, busy, load, batches, memory_mb: memory, studies }, isSelf) {
  const state = reachable ? badge(status, status === "up" ? "good" : "idle") : badge("unreachable", "bad");
  return box(
    "card",
    box("buttons", h("b", {}, address), state, isSelf && "this node"),
    h("progress", { value: load, ariaLabel: `Load of ${address}` }),
    h("span", {}, `Load ${Math.round(100 * load)} % · ${busy} of ${workers} workers busy · release ${release}`),
    h(
      "span",
      {},
      `${readable(batches)} batches · ${readable(memory)} MB · ${studies.length} ${studies.length === 1 ? "study" : "studies"}`,
    ),
  );
}
