"""Results to Plotly figures. Nothing here computes a statistic."""
