"""Three Plotly charts that follow a slider, with no model behind them."""

import plotly.graph_objects as go
import streamlit as st

value = st.slider("Setting", 0, 1000, 500)
st.metric("Number", value)
traces = (
    go.Pie(values=[value, *range(100, 1100, 100)]),
    go.Scatter(x=[0, value, 1000], y=[0, 1, 1]),
    go.Scatter(x=[0, value, 1000], y=[1, 1, 0]),
)
for index, (trace, column) in enumerate(zip(traces, st.columns(3), strict=True)):
    column.plotly_chart(go.Figure(trace), key=f"chart {index}")
