# The nodes with stable names, through which all others join. node-pod.yaml has the rest of the pod.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: headroom
spec:
  replicas: 3
  serviceName: headroom-seeds
  # A seed is not ready before it has met the others, so they must start together.
  podManagementPolicy: Parallel
  selector:
    matchLabels: { app.kubernetes.io/name: headroom, app.kubernetes.io/component: seed }
  template:
    metadata:
      labels: { app.kubernetes.io/name: headroom, app.kubernetes.io/component: seed }
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: headroom, app.kubernetes.io/component: seed }
      containers:
        - name: headroom
          args: [node, --public-host, $(POD_NAME).headroom-seeds]
          env:
            - name: POD_NAME
              valueFrom: { fieldRef: { fieldPath: metadata.name } }
            # No batch runs here, so none can slow the API or kill a seed.
            - { name: HEADROOM_WORKERS, value: "0" }
          resources:
            requests: { cpu: 500m, memory: 1Gi }
            limits: { memory: 2Gi }
