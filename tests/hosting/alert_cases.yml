# Each alert with the figures that must raise it, apart from those of a site that is well. test_alerts.py reads this.
well:
  up: 1
  auction_database_up: 1
  auction_web_processes: 2
  auction_web_processes_hung: 0
  auction_recent_failures: 0
  auction_probe_up: 1
  auction_process_fault{fault="clock"}: 0
  auction_suspended{cause="operator"}: 1
  auction_overdue_seconds: 0.3
  auction_drain_lag_seconds: 1.1
  auction_clock_offset_seconds: 0.02
  auction_open_files_ratio: 0.1
  auction_broker_up: 1
  auction_workers: 1
  auction_bid_latency_seconds_bucket{le="1.0"}: 0+1000
  auction_bid_latency_seconds_bucket{le="2.5"}: 0+1001
  auction_bid_latency_seconds_bucket{le="+Inf"}: 0+1001

cases:
  - { raises: [AuctionSuspendedItself], figures: { 'auction_suspended{cause="outage"}': 1 } }
  - { raises: [AuctionSuspendedItself], figures: { 'auction_suspended{cause="database_went_back"}': 1 } }
  - { raises: [AuctionSiteDown], figures: { auction_web_processes: 0 } }
  - { raises: [AuctionSiteDown], figures: { up: null } }
  - { raises: [AuctionSiteDown, AuctionWebProcessDown], figures: { up: 0 } }
  - { raises: [AuctionDatabaseDown], figures: { auction_database_up: 0 } }
  - { raises: [AuctionProxyDown], figures: { auction_probe_up: 0 } }
  - { raises: [AuctionProbeMissing], figures: { auction_probe_up: null } }
  - { raises: [AuctionProcessHangs], figures: { auction_web_processes_hung: 1 } }
  - { raises: [AuctionProcessTakesNoBids], figures: { 'auction_process_fault{fault="clock"}': 1 } }
  - { raises: [AuctionStepOverdue], figures: { auction_overdue_seconds: 11 } }
  - { raises: [AuctionBidsWaiting], figures: { auction_drain_lag_seconds: 6 } }
  - { raises: [AuctionWebProcessFailed], figures: { auction_recent_failures: 1 } }
  - { raises: [AuctionClockOff], figures: { auction_clock_offset_seconds: 0.15 } }
  - { raises: [AuctionFilesRunningOut], figures: { auction_open_files_ratio: 0.9 } }
  - { raises: [AuctionBrokerDown], figures: { auction_broker_up: 0 } }
  - { raises: [AuctionWorkersDown], figures: { auction_workers: 0 } }
  - { raises: [AuctionBidsSlow], figures: { 'auction_bid_latency_seconds_bucket{le="1.0"}': 0+900 } }
