"""The shell, state and widgets that the pages share. The only Streamlit in the package."""
