# Prometheus alert rules for kafka-dedup. The thresholds are starting points.
#
# increase() misses what a series had counted before it was first scraped, such as an outage from
# start-up. So the rules that must fire on a single event take every series that is above zero,
# unless it had the same value a few minutes ago.
groups:
  - name: kafka-dedup
    rules:
      - alert: DedupIdConflicts
        expr: |
          sum by (dedup_namespace, messaging_destination_name) (
            kafka_dedup_conflicts_total
              unless kafka_dedup_conflicts_total == last_over_time(kafka_dedup_conflicts_total[1h] offset 15m)
          ) > 0
        labels:
          severity: critical
        annotations:
          summary: Different records of {{ $labels.messaging_destination_name }} share an id in {{ $labels.dedup_namespace }}
          description: Records may be getting lost. The log names two of them, and the fields that differ. action=count stops the dropping.

      - alert: DedupDuplicateRateHigh
        expr: |
          sum by (dedup_namespace, messaging_destination_name) (rate(kafka_dedup_duplicates_total[5m]))
            / sum by (dedup_namespace, messaging_destination_name) (rate(kafka_dedup_records_total[5m])) > 0.2
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value | humanizePercentage }} of {{ $labels.messaging_destination_name }} are duplicates in {{ $labels.dedup_namespace }}"
          description: A producer is resending, or unique.key is not unique and good records are being dropped.

      - alert: DedupRecordsUnchecked
        expr: |
          sum by (dedup_namespace) (
            kafka_dedup_records_total{dedup_outcome="unchecked"}
              unless kafka_dedup_records_total == last_over_time(kafka_dedup_records_total[1h] offset 5m)
          ) > 0
        labels:
          severity: warning
        annotations:
          summary: Records pass unchecked in {{ $labels.dedup_namespace }}
          description: The cache is failing, so duplicates are delivered. The application's log names the cause.

      - alert: DedupCacheFailing
        expr: |
          sum by (dedup_namespace, error_type) (rate(kafka_dedup_cache_errors_total[5m])) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: The cache of {{ $labels.dedup_namespace }} keeps failing with {{ $labels.error_type }}
          description: Consumers deliver unchecked or wait, and a Deduplicator runs no action.

      - alert: DedupIdsMissing
        expr: |
          sum by (dedup_namespace, messaging_destination_name) (rate(kafka_dedup_records_total{dedup_outcome="no_id"}[5m]))
            / sum by (dedup_namespace, messaging_destination_name) (rate(kafka_dedup_records_total[5m])) > 0.01
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value | humanizePercentage }} of {{ $labels.messaging_destination_name }} have no id in {{ $labels.dedup_namespace }}"
          description: unique.key is mistyped, or a producer has changed its format.

      - alert: DedupJournalFailing
        expr: sum by (dedup_namespace, error_type) (rate(kafka_dedup_journal_errors_total[5m])) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: The journal of {{ $labels.dedup_namespace }} keeps failing ({{ $labels.error_type }})
          description: Ids are only in memory, so copies pass after a restart. The log names the cause.

      - alert: DedupEarlyEviction
        expr: |
          sum by (dedup_namespace) (
            kafka_dedup_cache_evictions_total
              unless kafka_dedup_cache_evictions_total == last_over_time(kafka_dedup_cache_evictions_total[1h] offset 15m)
          ) > 0
        labels:
          severity: warning
        annotations:
          summary: The cache of {{ $labels.dedup_namespace }} forgets ids before their TTL
          description: Late copies are delivered. Raise cache.max.ids, or shorten ttl.

      - alert: DedupActionMayRepeat
        expr: |
          sum by (dedup_namespace, dedup_outcome) (
            kafka_dedup_once_calls_total{dedup_outcome=~"unrecorded|lease_lost"}
              unless kafka_dedup_once_calls_total == last_over_time(kafka_dedup_once_calls_total[1h] offset 5m)
          ) > 0
        labels:
          severity: warning
        annotations:
          summary: An action in {{ $labels.dedup_namespace }} may run twice ({{ $labels.dedup_outcome }})
          description: A Deduplicator's action ran, but the cache was down or its lease had ended.
