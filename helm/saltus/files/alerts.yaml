# Prometheus rules for servers scraped as the job "saltus". The chart puts its release's labels in place of the job.
groups:
  - name: saltus
    rules:
      - alert: SaltusInternalFault
        expr: sum by (namespace, method) (increase(saltus_calls_total{job="saltus",outcome="internal"}[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A call of {{ $labels.method }} failed inside Saltus.
          description: The log has the stack, in a line of level error with the request's id.
      - alert: SaltusOverloaded
        expr: >-
          sum by (namespace, method) (rate(saltus_calls_total{job="saltus",outcome="overloaded"}[5m]))
          / sum by (namespace, method) (rate(saltus_calls_total{job="saltus"}[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over 5% of the calls of {{ $labels.method }} are refused as overloaded.
          description: Add replicas, cores or memory.
      - alert: SaltusStepsLate
        expr: >-
          sum by (namespace) (rate(saltus_calls_total{job="saltus",method=~"Step|Observe",outcome="deadline_exceeded"}[5m]))
          / sum by (namespace) (rate(saltus_calls_total{job="saltus",method=~"Step|Observe"}[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Over 1% of the control loops' calls miss their deadlines.
          description: The loops may be running on their fallback inputs. Look for long solves on the same cores.
      - alert: SaltusNoReadyReplica
        expr: absent(saltus_ready{job="saltus"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No Saltus replica is ready.
          description: The servers are down, still warming up, or out of Prometheus' reach.
