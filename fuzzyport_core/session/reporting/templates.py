"""Small files that show the layouts. Their figures are made up."""

TEMPLATES = {
    "prices.csv": (
        "date,Fund A,Fund B,Fund C\n"
        "2024-01-31,100.00,50.00,20.00\n"
        "2024-02-29,103.10,50.45,19.62\n"
        "2024-03-28,101.85,51.20,20.75\n"
        "2024-04-30,105.40,50.95,21.10\n"
    ),
    "returns.csv": (
        "date,Fund A,Fund B,Fund C\n"
        "2024-02-29,3.1%,0.9%,-1.9%\n"
        "2024-03-28,-1.2%,1.5%,5.8%\n"
        "2024-04-30,3.5%,-0.5%,1.7%\n"
    ),
    "dividends.csv": "date,asset,dividend\n2024-02-15,Fund A,0.80\n2024-03-15,Fund B,0.55\n",
    "market.csv": (
        "date,Index\n2024-01-31,1000.0\n2024-02-29,1012.5\n2024-03-28,1031.2\n2024-04-30,1040.8\n"
    ),
    "assets.csv": (
        "asset,name,sector,expected_return,dividend_yield,max_weight,esg\n"
        "Fund A,Global shares,Shares,7%,2.0%,60%,64\n"
        "Fund B,Government bonds,Bonds,3%,3.2%,,71\n"
        "Fund C,Listed property,Property,5%,4.1%,25%,58\n"
    ),
    "holdings.csv": "asset,shares,last_price\nFund A,120,105.40\nFund B,300,50.95\n",
}
