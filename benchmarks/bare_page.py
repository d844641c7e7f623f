"""The least that Streamlit can redraw: one slider and one chart of six lines."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

r = st.sidebar.slider("Tolerance r", 0.01, 1.0, 0.2)
st.subheader("Bare page")
x = np.linspace(0, 1, 36)
st.plotly_chart(go.Figure([go.Scatter(x=x, y=np.sin(k + 10 * r * x)) for k in range(6)], dict(title=f"r = {r}")))
