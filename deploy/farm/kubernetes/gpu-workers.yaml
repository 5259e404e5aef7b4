# For NVIDIA's device plugin, which brings the Vulkan driver. They give the CPU workers' bytes, so
# both take from one queue.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: kiln-gpu
spec:
  selector:
    matchLabels: {app: kiln, part: gpu}
  template:
    metadata:
      labels: {app: kiln, part: gpu}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9430"}
    spec:
      # A daemon finishes its jobs before it stops.
      terminationGracePeriodSeconds: 600
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      tolerations:
        - {key: nvidia.com/gpu, operator: Exists, effect: NoSchedule}
      containers:
        - name: kilnd
          image: kiln
          command: [kilnd, --config, /etc/kiln/settings/kilnd.conf]
          args:
            - --role=worker
            - --backend=auto
          env:
            - {name: NVIDIA_DRIVER_CAPABILITIES, value: "graphics,compute"}
          ports:
            - {name: metrics, containerPort: 9430}
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
          # kilnd takes its threads and its memory budget from these.
          resources:
            limits: {cpu: "4", memory: 16Gi, nvidia.com/gpu: "1"}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: settings, mountPath: /etc/kiln/settings}
            - {name: secrets, mountPath: /etc/kiln/secrets}
            - {name: cache, mountPath: /var/cache}
      volumes:
        - {name: settings, configMap: {name: kiln}}
        - {name: secrets, secret: {secretName: kiln, defaultMode: 0440}}
        - {name: cache, emptyDir: {}}
