# For `promtool test rules`: each alert fires when it should, and none fires on a sound server.
rule_files: [saltus/files/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'saltus_ready{job="saltus"}', values: 1x20 0x10}
      - {series: 'saltus_calls_total{job="saltus",method="Step",outcome="ok"}', values: 0+100x40}
      - {series: 'saltus_calls_total{job="saltus",method="Step",outcome="internal"}', values: 0x15 1x25}
      - {series: 'saltus_calls_total{job="saltus",method="Step",outcome="overloaded"}', values: 0x15 0+10x25}
      - {series: 'saltus_calls_total{job="saltus",method="Step",outcome="deadline_exceeded"}', values: 0x15 0+2x25}
    promql_expr_test:
      - {eval_time: 15m, expr: ALERTS, exp_samples: []}
      - eval_time: 17m
        expr: count by (alertname) (ALERTS{alertstate="firing"})
        exp_samples:
          - {labels: '{alertname="SaltusInternalFault"}', value: 1}
      - eval_time: 31m
        expr: count by (alertname) (ALERTS{alertstate="firing"})
        exp_samples:
          - {labels: '{alertname="SaltusOverloaded"}', value: 1}
          - {labels: '{alertname="SaltusStepsLate"}', value: 1}
          - {labels: '{alertname="SaltusNoReadyReplica"}', value: 1}
