// Renders every Kubernetes overlay, and checks it against the API's schemas and for references that lead nowhere.
// Also checks the syntax of the Dockerfile and the Compose file, and that all name the image of this release.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { validate as validateDockerfile } from "dockerfile-utils";
import { parse, parseAllDocuments } from "yaml";

const read = (path) => readFileSync(path, "utf8");
const run = (command, ...args) => parseAllDocuments(execFileSync(command, args, { encoding: "utf8" })).map((it) => it.toJS());
const version = /<Version>(.*)<\/Version>/.exec(read("Directory.Build.props"))[1];

// Some builds of kubectl first ask the configured cluster for its version. A folder is no configuration, so none is asked.
process.env.KUBECONFIG = "k8s";

const secrets = mkdtempSync(join(tmpdir(), "headroom-secrets-"));
const provided = run("k8s/secret.sh", secrets);
rmSync(secrets, { recursive: true });

for (const overlay of readdirSync("k8s/overlays")) {
  const objects = [...provided, ...run("kubectl", "kustomize", `k8s/overlays/${overlay}`)];
  const faults = await Promise.all(
    objects.map(async (object) =>
      [...(await schemaFaults(object)), ...referenceFaults(object, objects)].map(
        (fault) => `${object.kind} ${object.metadata.name}: ${fault}`,
      ),
    ),
  );
  report(`overlay ${overlay} (${objects.length} objects)`, faults.flat());
}
report(
  "Dockerfile",
  validateDockerfile(read("deploy/Dockerfile")).map(({ message }) => message),
);
report("compose.yaml", composeFaults(parse(read("deploy/compose.yaml"), { merge: true })));

function report(subject, faults) {
  console.log(`${subject}: ${faults.length === 0 ? "valid" : ["", ...faults].join("\n  ")}`);
  if (faults.length > 0) process.exitCode = 1;
}

/** The models find missing fields and wrong types. Unknown fields are found by the tests, with the Kubernetes client. */
async function schemaFaults(object) {
  const models = await import(`kubernetes-models/${object.apiVersion}/${object.kind}`);
  try {
    new models[object.kind](object).validate();
    return [];
  } catch (error) {
    return [error.message];
  }
}

function* referenceFaults({ kind, spec }, objects) {
  const find = (wanted, name) => objects.find((object) => object.kind === wanted && object.metadata.name === name);
  const pods = objects.flatMap((object) => object.spec?.template ?? []);
  const selector = kind === "Service" ? spec.selector : (spec?.selector ?? spec?.podSelector)?.matchLabels;
  const selected = pods.filter((pod) =>
    Object.entries(selector ?? {}).every(([key, value]) => pod.metadata.labels[key] === value),
  );
  if (selected.length === 0) yield "selects no pod";
  const ports = selected.flatMap((pod) => pod.spec.containers.flatMap((container) => container.ports.map(({ name }) => name)));
  const named = [
    ...(spec?.ports ?? []).map((it) => it.targetPort),
    ...(spec?.ingress ?? []).flatMap((rule) => rule.ports.map((it) => it.port)),
  ];
  for (const port of named.filter((name) => !ports.includes(name))) yield `no pod has the port ${port}`;
  if (spec?.serviceName && !find("Service", spec.serviceName)) yield `there is no service ${spec.serviceName}`;
  if (spec?.scaleTargetRef && !find(spec.scaleTargetRef.kind, spec.scaleTargetRef.name)) yield "scales nothing";
  for (const { name, image, env, envFrom = [] } of spec?.template?.spec.containers ?? []) {
    if (name === "headroom" && !image.endsWith(`:${version}`)) yield `${image} is not release ${version}`;
    for (const { configMapRef } of envFrom) if (!find("ConfigMap", configMapRef.name)) yield `there is no ${configMapRef.name}`;
    for (const secret of env.flatMap(({ valueFrom }) => valueFrom?.secretKeyRef ?? [])) {
      if (!find("Secret", secret.name)?.data[secret.key]) yield `secret ${secret.name} has no ${secret.key}`;
    }
  }
}

function composeFaults({ services, secrets }) {
  return Object.entries(services).flatMap(([name, service]) => [
    ...service.secrets.filter((secret) => !(secret in secrets)).map((secret) => `${name}: there is no secret ${secret}`),
    ...(name === "postgres" || service.image === `headroom:${version}`
      ? []
      : [`${name}: ${service.image} is not release ${version}`]),
  ]);
}
