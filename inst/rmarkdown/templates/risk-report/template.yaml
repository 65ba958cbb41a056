name: Risk report
description: Value-at-Risk and Expected Shortfall of one series, with stress and a backtest.
create_dir: false
