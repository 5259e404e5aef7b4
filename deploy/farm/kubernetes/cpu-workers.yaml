# scaling.yaml sets how many there are.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: kiln-cpu
spec:
  selector:
    matchLabels: {app: kiln, part: cpu}
  template:
    metadata:
      labels: {app: kiln, part: cpu}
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
      containers:
        - name: kilnd
          image: kiln
          command: [kilnd, --config, /etc/kiln/settings/kilnd.conf]
          args:
            - --role=worker
            - --backend=cpu
          ports:
            - {name: metrics, containerPort: 9430}
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
          # kilnd takes its threads and its memory budget from these.
          resources:
            limits: {cpu: "8", memory: 16Gi}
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
