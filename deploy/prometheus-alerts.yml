# Alert rules for the job that deploy/prometheus.yml scrapes. "critical" needs someone now; "warning", before the next auction.
# Every web process reports the site's figures, so the rules take one of them and never add them up.

groups:
  - name: auction-platform
    rules:
      - alert: AuctionSuspendedItself
        expr: max by (cause) (auction_suspended{cause!="operator"}) > 0
        labels: { severity: critical }
        annotations:
          summary: "An auction has suspended itself: {{ $labels.cause }}. Mend the fault, then resume it."

      - alert: AuctionSiteDown
        expr: max(up{job="auction-platform"}) == 0 or absent(up{job="auction-platform"}) or max(auction_web_processes) == 0
        for: 15s
        labels: { severity: critical }
        annotations:
          summary: No web process can store a bid, or none can be scraped.

      - alert: AuctionDatabaseDown
        expr: auction_database_up == 0
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot reach the database."

      - alert: AuctionProxyDown
        expr: min(auction_probe_up) == 0
        for: 15s
        labels: { severity: critical }
        annotations:
          summary: The site cannot reach itself at PROBE_URL. Check the proxy and its certificate.

      - alert: AuctionProcessHangs
        expr: max(auction_web_processes_hung) > 0
        labels: { severity: critical }
        annotations:
          summary: A web process is frozen, and may hold bids. Restart it.

      - alert: AuctionProcessTakesNoBids
        expr: max by (fault) (auction_process_fault) > 0
        labels: { severity: critical }
        annotations:
          summary: "A web process takes no bids: {{ $labels.fault }}."

      - alert: AuctionStepOverdue
        expr: max(auction_overdue_seconds) > 10
        labels: { severity: critical }
        annotations:
          summary: An auction should have moved on over 10 s ago.

      - alert: AuctionBidsWaiting
        expr: max(auction_drain_lag_seconds) > 5
        for: 15s
        labels: { severity: critical }
        annotations:
          summary: A web process has held a bid for over 5 s.

      - alert: AuctionWebProcessDown
        expr: up{job="auction-platform"} == 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped."

      - alert: AuctionWebProcessFailed
        expr: max(auction_recent_failures) > 0
        labels: { severity: warning }
        annotations:
          summary: A web process has failed in the last ten minutes. Read its log.

      - alert: AuctionProbeMissing
        expr: max(auction_web_processes) > 0 unless max(auction_probe_up)
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: No web process sends probes. Set PROBE_URL.

      - alert: AuctionClockOff
        expr: max(auction_clock_offset_seconds) > 0.1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: A process's clock is over 100 ms off the database's.

      - alert: AuctionFilesRunningOut
        expr: max(auction_open_files_ratio) > 0.8
        labels: { severity: warning }
        annotations:
          summary: A process uses over 80 % of the files that it may open.

      - alert: AuctionBrokerDown
        expr: min(auction_broker_up) == 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: A web process cannot reach Redis, so pushes are slower.

      - alert: AuctionWorkersDown
        expr: max(auction_workers) == 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: No worker answers, so the web processes keep time alone.

      - alert: AuctionBidsSlow
        expr: histogram_quantile(0.99, sum by (le) (rate(auction_bid_latency_seconds_bucket[1m]))) > 1
        labels: { severity: warning }
        annotations:
          summary: Over one bid in a hundred waits more than a second for its answer.
