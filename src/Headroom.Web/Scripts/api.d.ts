// What the HTTP API answers, as docs/operations/http-api.md describes it.

export interface Fault {
  file: string;
  place: string;
  cause: string;
  remedy: string;
}

export interface StudyStatus {
  id: string;
  name: string;
  kind: "study" | "evaluation" | "campaign";
  question?: string | null;
  state: "running" | "paused" | "cancelled" | "finished" | "failed";
  submitted_at: string;
  stage: string;
  generation: number;
  evaluations: number;
  power_flows: number;
  fraction: number;
  seconds: number;
  seconds_left: number | null;
  usable_workers: number | null;
  failed_studies: number;
  report_url: string | null;
  objectives: string[];
  front: number[][];
  feasible: boolean | null;
  error: string | null;
  warnings: string[];
  summary: string[];
  files?: string[];
  studies?: StudyStatus[];
}

export interface NodeStatus {
  address: string;
  release: string;
  status: string;
  reachable: boolean;
  workers: number;
  busy: number;
  load: number;
  batches: number;
  memory_mb: number;
  studies: string[];
}

export interface ClusterStatus {
  self: string;
  release: string;
  nodes: NodeStatus[];
}
