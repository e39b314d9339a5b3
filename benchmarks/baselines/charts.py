"""As many Plotly charts as the address asks for, which follow a slider with no model behind it."""

import plotly.graph_objects as go
import streamlit as st

value = st.slider("Setting", 0, 1000, 500)
st.metric("Number", value)
count = int(st.query_params.get("charts", 3))
pie = go.Pie(values=[value, *range(100, 1100, 100)])
traces = (pie, *(go.Scatter(x=[0, value, 1000], y=[0, 1, 1]) for _ in range(count - 1)))
for index, (trace, column) in enumerate(zip(traces, st.columns(count), strict=True)):
    column.plotly_chart(go.Figure(trace), key=f"chart {index}")
