image: {repository: registry.example.com/saltus, digest: "sha256:0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"}
imagePullSecrets: [{name: pull}]
resources:
  requests: {cpu: 1500m, memory: 1.5Gi}
  limits: {memory: 1.5Gi}
javaOptions: ["-XX:MaxGCPauseMillis=10"]
settings: {max-data-rows: 5000000, max-call-time: 30m, max-message-size: 16MB, log-level: debug, queue: 0}
service: {type: LoadBalancer, annotations: {example.com/internal: "true"}}
tls: {existingSecret: issued}
auth:
  tokens: {existingSecret: team-tokens}
  mutualTls: {enabled: true, existingSecret: client-authority}
autoscaling:
  enabled: true
  extraMetrics:
    - type: Pods
      pods: {metric: {name: saltus_queue_length}, target: {type: AverageValue, averageValue: "2"}}
podDisruptionBudget: {maxUnavailable: 25%}
networkPolicy:
  clients: [{namespaceSelector: {matchLabels: {team: control}}}]
  egress: [{ports: [{port: 53, protocol: UDP}]}]
serviceMonitor: {enabled: true, labels: {release: monitoring}}
prometheusRule: {enabled: true, labels: {release: monitoring}}
grafanaDashboard: {enabled: true}
tests: {serverName: localhost, clientCertificateSecret: test-client}
podAnnotations: {example.com/owner: control}
podLabels: {tier: compute}
priorityClassName: control-loops
nodeSelector: {kubernetes.io/os: linux}
tolerations: [{key: dedicated, operator: Exists}]
affinity:
  nodeAffinity:
    preferredDuringSchedulingIgnoredDuringExecution:
      - {weight: 1, preference: {matchExpressions: [{key: fast, operator: Exists}]}}
topologySpreadConstraints:
  - {maxSkew: 1, topologyKey: topology.kubernetes.io/zone, whenUnsatisfiable: DoNotSchedule}
