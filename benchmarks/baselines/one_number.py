"""The least that a Streamlit page can do: one slider and one number."""

import streamlit as st

st.metric("Number", st.slider("Setting", 0, 1000, 500))
