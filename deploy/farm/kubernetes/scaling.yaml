# KEDA keeps one worker for each `threshold` jobs in the queue. Every gateway reports the whole
# queue, hence the `max`.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: kiln-cpu
spec:
  scaleTargetRef: {name: kiln-cpu}
  minReplicaCount: 1
  maxReplicaCount: 100
  pollingInterval: 10
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus:9090
        query: sum(max by (state) (kiln_farm_jobs))
        threshold: "16"
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: kiln-gpu
spec:
  scaleTargetRef: {name: kiln-gpu}
  minReplicaCount: 0
  maxReplicaCount: 8
  pollingInterval: 10
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus:9090
        query: sum(max by (state) (kiln_farm_jobs))
        threshold: "64"
        activationThreshold: "64"
