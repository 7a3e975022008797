# promtool test rules deploy/prometheus/alerts.test.yaml
rule_files: [alerts.yaml]
evaluation_interval: 10s
tests:
  - name: A healthy daemon raises nothing, though its counters are not zero
    interval: 10s
    input_series:
      - {series: 'up{job="consenso", instance="a"}', values: 1x200}
      - {series: 'consenso_scan_up{instance="a"}', values: 1x200}
      - {series: 'consenso_module_up{instance="a", module="Alba/cabin"}', values: 1x50 0 1x150}
      - {series: 'consenso_scan_duration_seconds_count{instance="a"}', values: 0+200x200}
      - {series: 'consenso_scan_overruns_total{instance="a"}', values: 0+1x200}
      - {series: 'consenso_gateway_restarts_total{instance="a"}', values: 5x50 6x10 7x140}
      - {series: 'consenso_events_dropped_total{instance="a"}', values: 40x200}
      - {series: 'consenso_chore_failing{instance="a", chore="feed"}', values: 0x200}
      - {series: 'consenso_mqtt_up{instance="a"}', values: 1x50 0x6 1x150}
      - {series: 'consenso_alarms_unacknowledged{instance="a"}', values: 1x50 0x150}
      - {series: 'consenso_crossing_closing_drift_seconds{crossing="PL1"}', values: 0.4x200}
      - {series: 'consenso_logins_refused_total{instance="a"}', values: 20x50 23x150}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS{alertstate="firing"}[30m])', eval_time: 30m}

  - name: No target
    interval: 10s
    promql_expr_test:
      - expr: &firing count by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 2m
        exp_samples: [{labels: '{alertname="ConsensoNotScraped"}', value: 1}]

  - name: Each fault raises its own alert and no other
    interval: 10s
    input_series:
      - {series: 'up{job="consenso", instance="down"}', values: 0x100}
      - {series: 'up{job="other", instance="foreign"}', values: 0x100}
      - {series: 'consenso_scan_up{instance="silent"}', values: 0x100}
      - {series: 'consenso_module_up{instance="silent", module="Bra/cabin"}', values: 0x100}
      - {series: 'consenso_scan_up{instance="module"}', values: 1x100}
      - {series: 'consenso_module_up{instance="module", module="Alba/cabin"}', values: 0x100}
      - {series: 'consenso_scan_up{instance="link"}', values: 1x100}
      - {series: 'consenso_link_up{instance="link", neighbour="Bra"}', values: 0x100}
      - {series: 'consenso_scan_duration_seconds_count{instance="slow"}', values: 0+200x100}
      - {series: 'consenso_scan_overruns_total{instance="slow"}', values: 0+10x100}
      - {series: 'consenso_gateway_restarts_total{instance="gateway"}', values: 0x30 1 2 3x70}
      - {series: 'consenso_chore_failing{instance="chore", chore="feed"}', values: 1x100}
      - {series: 'consenso_mqtt_up{instance="broker"}', values: 0x100}
      - {series: 'consenso_events_dropped_total{instance="events"}', values: 0x60 9x40}
      - {series: 'consenso_mqtt_events_dropped_total{instance="queue"}', values: 0x60 9x40}
      - {series: 'consenso_alarms_unacknowledged{instance="alarms"}', values: 2x100}
      - {series: 'consenso_crossing_closing_drift_seconds{instance="falls", crossing="PL1"}', values: 3x100}
      - {series: 'consenso_crossing_opening_drift_seconds{instance="rises", crossing="PL2"}', values: 3x100}
      - {series: 'consenso_logins_refused_total{instance="logins"}', values: 0+1x100}
      - {series: 'consenso_scan_up{instance="behind"}', values: 0x100}
      - {series: 'consenso_pair_role{instance="behind", role="out-of-step"}', values: 1x100}
      - {series: 'consenso_pair_redundant{instance="behind"}', values: 0x100}
      - {series: 'consenso_pair_epoch{instance="flapping"}', values: 0+1x100}
    promql_expr_test:
      - expr: *firing
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="ConsensoDown", instance="down"}', value: 1}
          - {labels: '{alertname="ConsensoScanSilent", instance="silent"}', value: 1}
          - {labels: '{alertname="ConsensoModuleLost", instance="module"}', value: 1}
          - {labels: '{alertname="ConsensoLinkLost", instance="link"}', value: 1}
          - {labels: '{alertname="ConsensoScanOverruns", instance="slow"}', value: 1}
          - {labels: '{alertname="ConsensoGatewayRestarting", instance="gateway"}', value: 1}
          - {labels: '{alertname="ConsensoChoreFailing", instance="chore"}', value: 1}
          - {labels: '{alertname="ConsensoBrokerLost", instance="broker"}', value: 1}
          - {labels: '{alertname="ConsensoEventsDropped", instance="events"}', value: 1}
          - {labels: '{alertname="ConsensoEventsDropped", instance="queue"}', value: 1}
          - {labels: '{alertname="ConsensoAlarmsUnacknowledged", instance="alarms"}', value: 1}
          - {labels: '{alertname="ConsensoBarrierSlowing", instance="falls"}', value: 1}
          - {labels: '{alertname="ConsensoBarrierSlowing", instance="rises"}', value: 1}
          - {labels: '{alertname="ConsensoLoginsRefused", instance="logins"}', value: 1}
          - {labels: '{alertname="ConsensoNoRedundancy", instance="behind"}', value: 1}
          - {labels: '{alertname="ConsensoTakingOverOften", instance="flapping"}', value: 1}
    alert_rule_test:
      - alertname: ConsensoModuleLost
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, instance: module, module: Alba/cabin}
            exp_annotations: {summary: "Module Alba/cabin is lost. The daemon's log has the cause."}
