# For "promtool test rules". A value is one minute's sample, and _ is none.
rule_files: [../../../../../monitoring/alerts.yml]
tests:
  - name: a healthy consumer raises nothing
    interval: 1m
    input_series:
      - {series: 'kafka_dedup_records_total{dedup_outcome="unique"}', values: 500+1000x30}
      - {series: 'kafka_dedup_records_total{dedup_outcome="duplicate"}', values: 5+10x30}
      - {series: 'kafka_dedup_records_total{dedup_outcome="no_id"}', values: 0x30}
      - {series: 'kafka_dedup_records_total{dedup_outcome="unchecked"}', values: 0x30}
      - {series: kafka_dedup_duplicates_total, values: 5+10x30}
      - {series: kafka_dedup_conflicts_total, values: 0x30}
      - {series: kafka_dedup_cache_evictions_total, values: 0x30}
      - {series: 'kafka_dedup_once_calls_total{dedup_outcome="ran"}', values: 5+10x30}
      - {series: 'kafka_dedup_once_calls_total{dedup_outcome="unrecorded"}', values: 0x30}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS[30m])', eval_time: 30m, exp_samples: []}

  - name: single events fire at start-up and later, and the alerts end
    interval: 1m
    input_series:
      - {series: 'kafka_dedup_records_total{dedup_outcome="unchecked"}', values: _x10 7x29 8x30}
      - {series: kafka_dedup_conflicts_total, values: _x10 7x29 8x30}
      - {series: kafka_dedup_cache_evictions_total, values: _x10 7x29 8x30}
      - {series: 'kafka_dedup_once_calls_total{dedup_outcome="lease_lost"}', values: _x10 7x29 8x30}
    promql_expr_test:
      - {expr: &firing 'count(ALERTS{alertstate="firing"})', eval_time: 10m, exp_samples: [{value: 4}]}
      - {expr: *firing, eval_time: 30m, exp_samples: []}
      - {expr: *firing, eval_time: 41m, exp_samples: [{value: 4}]}
      - {expr: *firing, eval_time: 60m, exp_samples: []}

  - name: a failed scrape does not bring an old event back
    interval: 1m
    input_series:
      - {series: 'kafka_dedup_records_total{dedup_outcome="unchecked"}', values: 7x29 stale _ 7x30}
      - {series: kafka_dedup_cache_evictions_total, values: 7x29 stale _ 7x30}
      - {series: 'kafka_dedup_once_calls_total{dedup_outcome="lease_lost"}', values: 7x29 stale _ 7x30}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS[35m])', eval_time: 60m, exp_samples: []}

  - name: a restart fires only if the new process has an event of its own
    interval: 1m
    input_series:
      - {series: 'kafka_dedup_records_total{dedup_outcome="unchecked"}', values: 7x29 stale _x9 3x20}
      - {series: kafka_dedup_cache_evictions_total, values: 7x29 stale _x9 0x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 41m, exp_samples: [{value: 1}]}

  - name: rates fire once they have lasted
    interval: 1m
    input_series:
      - {series: 'kafka_dedup_records_total{dedup_outcome="duplicate"}', values: 0+10x20}
      - {series: 'kafka_dedup_records_total{dedup_outcome="no_id"}', values: 0+10x20}
      - {series: kafka_dedup_duplicates_total, values: 0+10x20}
      - {series: kafka_dedup_cache_errors_total, values: 0+10x20}
      - {series: kafka_dedup_journal_errors_total, values: 0+10x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 5m, exp_samples: []}
      - {expr: *firing, eval_time: 12m, exp_samples: [{value: 4}]}
