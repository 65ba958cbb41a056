template:
  bootstrap: 5

reference:
  - title: Data
    contents: [read_series, log_returns, qdar_input, qdar_limits, sp500_weekly]
  - title: The risk of a series
    contents:
      - risk_forecast
      - qdar_events
      - risk_report
      - plot.qdar_risk
      - cqdar
      - summary.cqdar
      - predict.cqdar
      - plot.cqdar
  - title: A book of positions
    contents:
      - portfolio
      - qdar_exports
      - contributions
      - risk_change
      - risk_limits
      - hedge
      - scenarios
  - title: Rolling forecasts and backtests
    contents:
      - roll_forecast
      - backtest
      - backtest-light
      - backtest-scores
      - residuals.qdar_roll
      - predict.qdar_roll
      - plot.qdar_roll
  - title: The paper's model
    contents:
      - qdar
      - qdar_terms
      - qdar_order
      - qdar_control
      - qdar-methods
      - predict.qdar
      - qdar_density
      - qdar_forecasting
      - update.qdar
      - plot.qdar
      - plot.qdar_forecast
  - title: The paper's model at all levels at once
    contents: [sqdar, plot.sqdar]
  - title: Intervals and tests
    contents:
      - summary.qdar
      - confint.qdar
      - diagnose
      - anova.qdar
      - qdar_stability
      - impulse_response
      - qdar_accuracy
  - title: Many series
    contents:
      - mqdar
      - mqdar-methods
      - mqdar_forecasting
      - plot.mqdar
      - qdar_map
  - title: Simulation
    contents:
      - qdar_sim
      - simulate.qdar
      - qdar_stationarity
      - plot.qdar_stationarity
  - title: Other models to compare with
    contents: [dar, qar, caviar, rival-methods, predict.qdar_dar]
  - title: Tables, plots and other packages
    contents:
      - tidy.qdar
      - qdar-tables
      - qdar-documents
      - qdar-autoplot
      - qdar-interfaces
      - plot.summary.qdar

articles:
  - title: Risk
    navbar: Risk
    contents: [daily, book, backtests]
  - title: The model
    navbar: The model
    contents: [inference, smooth, race, systems, solver]
  - title: The paper, redone
    navbar: The paper, redone
    contents: [sp500, simulations]
