template:
  bootstrap: 5

reference:
  - title: Data
    contents: [read_series, log_returns, qdar_input, qdar_limits, sp500_weekly]
  - title: Risk
    contents:
      - sqdar
      - plot.sqdar
      - cqdar
      - risk_forecast
      - risk_report
      - matches("cqdar")
      - plot.qdar_risk
  - title: A book of positions
    contents: [portfolio, contributions, scenarios]
  - title: Rolling forecasts and backtests
    contents:
      - roll_forecast
      - backtest
      - backtest-light
      - matches("qdar_roll")
      - qdar_map
  - title: The paper's model
    contents:
      - qdar
      - qdar_terms
      - qdar_order
      - qdar_control
      - qdar-methods
      - predict.qdar
      - qdar_forecasting
      - update.qdar
      - plot.qdar
      - plot.qdar_forecast
  - title: Inference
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
      - matches("mqdar")
  - title: Simulation
    contents: [qdar_sim, simulate.qdar, matches("stationarity")]
  - title: The paper's rivals
    contents: [dar, qar, rival-methods, predict.qdar_dar]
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
    contents: [inference, smooth, systems, solver]
  - title: The paper, redone
    navbar: The paper, redone
    contents: [sp500, simulations]
