// The data that C# puts into a page. Each type has a record of the same name, which documents its fields.

export interface PackedNumbers {
  scale: number;
  steps: (number | null)[];
}

export interface Quantity {
  key: string;
  label: string;
  unit: string;
  maximised: boolean;
}

export interface SpreadView {
  lowest: PackedNumbers | null;
  highest: PackedNumbers;
}

export interface NetworkView {
  surveyed: boolean;
  x: PackedNumbers;
  y: PackedNumbers;
  buses: string[];
  busLabels: (string | null)[];
  sources: number[];
  branches: string[][];
  branchLabels: (string | null)[];
  ends: [number, number][];
  ratingsA: (number | null)[];
  distances: { title: string; lengths: PackedNumbers; isElectrical: boolean };
  open: number[];
  voltageLimitsPu: number[];
  bandsPu: ([number, number] | null)[];
  phases: string[][] | null;
  splitPhase: number[];
  unbalanceLimitPercent: number | null;
}

export interface FactGroup {
  title: string;
  facts: string[];
}

export interface WorksView {
  open: number[];
  units: UnitView[];
  file: string;
  absent: number[];
  ratings: { branch: number; ratingA: number | null }[];
}

export interface UnitView {
  kind: number;
  group: string | null;
  site: number;
  size: number;
  sizes: string;
  price: number;
  yearly: number;
  partners: number[];
}

export interface WeekView {
  minutes: PackedNumbers;
  batteries: { bus: number; capacityKwh: number; kw: PackedNumbers; kwh: PackedNumbers }[];
  cycles: number;
}

export interface LimitWords {
  name: string;
  where: string;
  when: string;
  reached: string;
  allowed: string;
  broken: boolean;
}

export interface SeriesView {
  scenarios: PackedNumbers;
  minutes: PackedNumbers | null;
  weights: PackedNumbers;
  generatedKw: PackedNumbers;
  lossKw: PackedNumbers;
  importKw: PackedNumbers;
  vminPu: PackedNumbers;
  vmaxPu: PackedNumbers;
  loadingPercent: PackedNumbers;
}

export interface OutageView {
  branch: number;
  cutOffBuses: number;
  cutOffKw: number;
  switchedKw: number;
  heldKw: number;
  shedKw: number;
  unservedKw: number;
  cost: number;
  restoration: string;
}

export interface PlanView {
  plan: WorksView;
  feasible: boolean;
  story: { headline: string; limits: string[]; conditions: string[]; outcome: string[]; nextStep: string | null };
  tightest: string | null;
  burns: boolean;
  needsControl: boolean;
  steps: { close: number; open: number; worth: string }[] | null;
  series: SeriesView | null;
  metrics: Record<string, number | undefined>;
  limits: LimitWords[];
  outages: OutageView[];
  voltagesPu: SpreadView;
  currentsA: SpreadView;
  phases: PhasesView | null;
}

export interface PhasesView {
  legsPu: SpreadView;
  unbalancePercent: PackedNumbers;
}

export interface StudyView {
  name: string;
  subtitle: string;
  network: NetworkView;
  baseline: PlanView;
  plans: PlanView[];
  front: number[][];
  recommended: number;
  scenarios: number;
  kinds: { name: string; on: "bus" | "branch" | "tie"; sizeUnit: string; isBuilt: boolean }[];
  before: string;
  week: WeekView | null;
  metrics: Quantity[];
  objectives: Quantity[];
  currency: string;
  annuity: number;
  switchPrice: number;
  assumed: string[];
  fuzzy: boolean;
  weights: number[];
  history: { generation: number; frontSize: number; best: number[]; hypervolume: number }[];
  notes: string[];
  warnings: string[];
  facts: FactGroup[];
}

export interface CapacityView {
  name: string;
  subtitle: string;
  headline: string;
  outcome: string[];
  network: NetworkView;
  buses: BusCapacityView[];
  limits: string[];
  totalsKw: number[];
  notes: string[];
  warnings: string[];
  facts: FactGroup[];
}

export interface BusCapacityView {
  bus: number;
  kw: number | null;
  limit: string;
  where: string;
  when: string;
  byLimit: (number | null)[];
  flexibleKw: number | null;
  faultKa: number | null;
}

export interface ApplicantView {
  name: string;
  bus: string;
  kw: number;
  fits: boolean;
  firmKw: number;
  story: { request: string; headline: string; firm: string; flexible: string | null; fix: string[] };
  curtailedPercent: number | null;
  isCapped: boolean;
  takesRisk: boolean;
  offeredPercent: number;
  fixPrice: number | null;
  bySize: [number, number][];
  lostKwh: number[];
}

export interface QueueView {
  name: string;
  subtitle: string;
  headline: string;
  applicants: ApplicantView[];
  notes: string[];
  basis: string;
  currency: string;
  warnings: string[];
  facts: FactGroup[];
}

export interface QueueMemberView {
  number: number;
  folder: string;
  values: string[];
  applicants: number;
  fitting: number;
  fixes: number;
  firmKw: number;
  annualCost: number | null;
}

export interface QueuesView {
  name: string;
  subtitle: string;
  headline: string;
  keys: string[];
  members: QueueMemberView[];
  notes: string[];
  warnings: string[];
  facts: FactGroup[];
}

export interface CapacityMemberView {
  number: number;
  folder: string;
  values: string[];
  smallestKw: number | null;
  smallestAt: string;
  medianKw: number | null;
  largestKw: number | null;
  limit: string;
  alreadyBroken: number;
}

export interface CapacitiesView {
  name: string;
  subtitle: string;
  headline: string;
  outcome: string[];
  keys: string[];
  members: CapacityMemberView[];
  notes: string[];
  warnings: string[];
  facts: FactGroup[];
}

export interface MemberView {
  number: number;
  folder: string;
  seeds: { of: string; count: number; best: number; median: number; worst: number; standardDeviation: number | null } | null;
  values: string[];
  feasible: boolean;
  headline: string;
  metrics: Record<string, number | undefined>;
  front: Record<string, number | undefined>[];
  buses: number;
  voltagesPu: SpreadView;
  voltageLimitsPu: number[];
}

export interface CampaignView {
  isEvaluation: boolean;
  name: string;
  subtitle: string;
  headline: string;
  outcome: string[];
  notes: string[];
  warnings: string[];
  keys: string[];
  members: MemberView[];
  busLists: string[][];
  metrics: Quantity[];
  objectives: Quantity[];
  facts: FactGroup[];
}

declare global {
  const echarts: typeof import("echarts");
}
