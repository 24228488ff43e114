# Alert rules for Keyward. They expect its scrape job to be named "keyward".
groups:
  - name: keyward
    rules:
      - alert: KeywardDown
        expr: up{job="keyward"} == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} cannot be scraped.'

      - alert: KeywardDatabaseFailing
        expr: keyward_ready == 0 or keyward_database_up == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} cannot use PostgreSQL. Its log has the cause.'

      - alert: KeywardRedisFailing
        expr: keyward_redis_failure == 1
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} cannot count limits in Redis ({{ $labels.cause }}). Run keyward doctor.'

      - alert: KeywardUnavailable
        expr: |
          rate(keyward_unavailable_total[5m])
            > 0.01 * sum without (verdict) (rate(keyward_requests_total[5m]))
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} answers over 1% of requests with 503.'

      - alert: KeywardSlowChecks
        expr: histogram_quantile(0.99, rate(keyward_check_duration_seconds_bucket[5m])) > 0.1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: 'Over 1% of {{ $labels.route }} checks on {{ $labels.instance }} take more than 100 ms.'

      - alert: KeywardApiErrors
        expr: |
          sum by (job, api) (rate(keyward_api_requests_total{status_class="5xx"}[5m]))
            > 0.05 * sum by (job, api) (rate(keyward_api_requests_total{status_class!="unknown"}[5m]))
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: 'Over 5% of requests to the API {{ $labels.api }} get a 5xx status.'

      # The figure is 0 until a server's first write.
      - alert: KeywardUsageNotWritten
        expr: time() - (keyward_usage_written_timestamp_seconds > 0) > 120
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} holds usage that a crash would lose.'

      - alert: KeywardDiskLow
        expr: keyward_disk_low == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'The disk of the database on {{ $labels.instance }} is nearly full.'

      - alert: KeywardVersionsDiffer
        expr: count by (job) (count by (job, version) (keyward_build_info)) > 1
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: 'The servers have run different versions for an hour. Finish the upgrade.'
