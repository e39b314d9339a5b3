"""Lists in the manner of real brokers' own. Figures are invented, and the answers model-labelled.

An answer is written as 'ALFA 10@400/2021-03-15,5@?' for two lots, the second of unknown cost.
"""

COSTS = {
    "a total, an average, and the day's gain beside the whole": (
        "Symbol,Quantity,Last Price,Last Price Change,Current Value,Today's Gain/Loss Dollar,"
        "Total Gain/Loss Dollar,Total Gain/Loss Percent,Cost Basis Total,Average Cost Basis\n"
        "ALFA,100,$50.00,+$0.50,$5000.00,+$50.00,+$999.00,+24.97%,$4001.00,$40.01\n"
        "BRAV,30,$120.00,-$1.00,$3600.00,-$30.00,--,--,--,--\n"
        "CHAR,70,$20.00,$0.00,$1400.00,$0.00,$0.00,0.00%,$0.00,$0.00\n",
        "ALFA 100@4001; BRAV 30@?; CHAR 70@?",
    ),
    "incomplete": (
        "Symbol,Qty (Quantity),Price,Mkt Val (Market Value),Day Chng $ (Day Change $),Cost Basis,"
        "Gain $ (Gain/Loss $),Gain % (Gain/Loss %)\n"
        'ALFA,100,$50.00,"$5,000.00",$50.00,"$4,001.00",$999.00,24.97%\n'
        'BRAV,30,$120.00,"$3,600.00",-$30.00,Incomplete,N/A,N/A\n'
        'CHAR,70,$20.00,"$1,400.00",$7.00,N/A,$400.00,40%\n',
        "ALFA 100@4001; BRAV 30@?; CHAR 70@?",
    ),
    "covered and noncovered lots": (
        "Symbol,Acquired date,Quantity,Cost per share,Total cost,Market value,"
        "Short term gain loss,Long term gain loss,Total gain loss\n"
        "ALFA,03/15/2021,60,30.00,1800.00,3000.00,,1200.00,1200.00\n"
        "ALFA,Various,40,45.00,1800.00,2000.00,50.00,150.00,200.00\n",
        "ALFA 60@1800/2021-03-15,40@1800",
    ),
    "a gain in brackets, alone": (
        "Symbol,Quantity,Price ($),Value ($),Unrealized Gain/Loss ($),Unrealized Gain/Loss (%)\n"
        'ALFA,100,50.00,"5,000.00",999.00,24.97\nBRAV,30,120.00,"3,600.00",(301.00),(7.72)\n'
        'CHAR,70,20.00,"1,400.00",--,--\n',
        "ALFA 100@4001; BRAV 30@3901; CHAR 70@?",
    ),
    "lots marked as such": (
        "Open Positions,Header,DataDiscriminator,Currency,Symbol,Open,Quantity,Cost Price,"
        "Cost Basis,Close Price,Value,Unrealized P/L\n"
        "Open Positions,Data,Summary,USD,ALFA,-,100,40.01,4001,50,5000,999\n"
        'Open Positions,Data,Lot,USD,ALFA,"2021-03-04, 09:30:00",60,30,1800,50,3000,1200\n'
        'Open Positions,Data,Lot,USD,ALFA,"2024-07-01, 15:02:11",40,55.025,2201,50,2000,-201\n',
        "ALFA 60@1800/2021-03-04,40@2201/2024-07-01",
    ),
    "days without separators": (
        "Symbol,Quantity,MarkPrice,PositionValue,CostBasisMoney,OpenDateTime,"
        'HoldingPeriodDateTime\nALFA,60,50,3000,1800,"20210304;093000","20210304;093000"\n'
        'ALFA,40,50,2000,2201,"20240701;150211","20240520;100000"\n',
        "ALFA 60@1800/2021-03-04,40@2201/2024-05-20",
    ),
    "an average and a return": (
        "Name,Symbol,Shares,Price,Average cost,Total return,Equity\n"
        "Alfa,ALFA,100,$50.00,$40.01,$999.00,$5000.00\n"
        "Bravo,BRAV,30,$120.00,$130.03,-$301.00,$3600.00\n",
        "ALFA 100@4001; BRAV 30@3901",
    ),
    "a watch list with purchases": (
        "Symbol,Current Price,Date,Time,Change,Open,High,Low,Volume,Trade Date,Purchase Price,"
        "Quantity,Commission,High Limit,Low Limit,Comment\n"
        "ALFA,50.0,2025/06/13,16:00 EDT,0.5,49.6,50.2,49.1,812000,20210315,30.0,60.0,4.95,,,\n"
        "ALFA,50.0,2025/06/13,16:00 EDT,0.5,49.6,50.2,49.1,812000,20240701,55.0,40.0,,,,\n"
        "BRAV,120.0,2025/06/13,16:00 EDT,-1.0,121.3,122,119,90400,,,30.0,,,,\n",
        "ALFA 60@1804.95/2021-03-15,40@2200/2024-07-01; BRAV 30@?",
    ),
    "German, with the quote's date": (
        "Stück/Nom.;Bezeichnung;WKN;Währung;Akt. Kurs;Diff. abs;Datum;Wert in EUR;"
        "Kaufkurs in EUR;Kaufwert in EUR;Kaufdatum\n"
        "100;Alfa AG;A0AAA1;EUR;50,00;0,50;13.06.2025;5.000,00;40,01;4.001,00;04.03.2021\n"
        "3.000;Bund 2,5% 31;A0BBB2;EUR;98,50;0,10;12.06.2025;2.955,00;101,00;3.030,00;01.02.2022\n",
        "A0AAA1 100@4001/2021-03-04; A0BBB2 3000@3030/2022-02-01",
    ),
    "a bond's price paid, per 100": (
        "Titolo;Simbolo;Quantità;P.zo medio di carico;P.zo di mercato;Valore di mercato €\n"
        "Alfa;ALFA;100;40,01;50,00;5.000,00\nBTP 3,5% 2031;BOND;3.000;101,00;98,50;2.955,00\n",
        "ALFA 100@4001; BOND 3000@3030",
    ),
    "a bond's value with accrued interest": (
        "Symbol,Quantity,Price,Market Value,Gain/Loss\nALFA,100,50,5000,999\n"
        "BOND,10000,98.50,10010.00,-250\n",
        "ALFA 100@4001; BOND 10000@?",
    ),
    "invested and result": (
        "Slice,Name,Invested value,Value,Result,Owned quantity\n"
        "ALFA,Alfa,400.10,500.00,99.90,10.0\nBRAV,Bravo,65.02,60.00,-5.02,0.5\n",
        "ALFA 10@400.1; BRAV 0.5@65.02",
    ),
    "an average in pence": (
        "Symbol,Name,Qty,Price,Market Value,Average Price\n"
        'ALFA,Alfa plc,1000,500.00p,"£5,000.00",421.20p\n'
        'BRAV,Bravo plc,200,1200.00p,"£2,400.00",£13.25\n',
        "ALFA 1000@4212; BRAV 200@2650",
    ),
    "an average in pounds that does not say so": (
        "Code,Units held,Price (pence),Value (£),Average cost\n"
        "ALFA,1000,500.00,5000.00,4.21\nBRAV,200,1200.00,2400.00,13.25\n",
        "ALFA 1000@?; BRAV 200@?",
    ),
    "a foreign share with its cost in pounds": (
        "Investment,Ticker,Quantity,Price,Value (£),Cost (£),Change (£),Market currency,"
        "Exchange rate\nAlfa,ALFA,100,50.00,4000.00,3300.00,700.00,USD,0.8\n"
        "Bravo,BRAV,200,12.00,2400.00,2650.00,-250.00,GBP,1\n",
        "ALFA 100@3300; BRAV 200@2650",
    ),
    "a foreign share with only its own price paid": (
        "Symbol,Quantity,Currency,Last price,Average price,Value in EUR\n"
        "ALFA,100,USD,50.00,40.00,4500.00\nBRAV,30,EUR,120.00,130.00,3600.00\n",
        "ALFA 100@?; BRAV 30@3900",
    ),
    "a bare 'Purchase'": (
        "Code,Avail Units,Purchase $,Last $,Profit/Loss $,P/L %,Mkt Value $,Change $,Chg Value $\n"
        "ALFA,100,40.01,50.00,999.00,24.97,5000.00,0.50,50.00\n"
        "BRAV,30,130.033,120.00,-301.00,-7.72,3600.00,-1.00,-30.00\n",
        "ALFA 100@4001; BRAV 30@3901",
    ),
    "Swedish": (
        "Namn;Kortnamn;Volym;Marknadsvärde;GAV (SEK);GAV;Valuta\n"
        "Alfa AB;ALFA;100;5000,00;40,01;40,01;SEK\nBravo AB;BRAV;30;3600,00;130,00;130,00;SEK\n",
        "ALFA 100@4001; BRAV 30@3900",
    ),
    "Indian": (
        "Instrument,Qty.,Avg. cost,LTP,Invested,Cur. val,P&L,Net chg.,Day chg.\n"
        "ALFA,100,40.01,50,4001,5000,999,24.97,1.01\nBRAV,30,130.03,120,3901,3600,-301,-7.72,-0.8\n",
        "ALFA 100@4001; BRAV 30@3901",
    ),
    "Japanese, with a fund per 10,000 units": (
        "銘柄コード,銘柄名称,保有数量,取得単価,現在値,評価額,評価損益\n"
        "1111,アルファ,100,4000,5000,500000,+100000\n2222,ファンド,50000,12000,15000,75000,+15000\n",
        "1111 100@400000; 2222 50000@60000",
    ),
    "French": (
        "Libellé;ISIN;Quantité;PRU;Cours;Valorisation;+/- value latente\n"
        "Alfa;XS0000000011;100;40,01;50,00;5 000,00;999,00\n",
        "XS0000000011 100@4001",
    ),
    "a bare 'Cost' that is per share": (
        "Symbol,Shares,Cost,Price,Value\nALFA,100,40,50,5000\nBRAV,30,130,120,3600\n"
        "CHAR,70,18,20,1400\n",
        "ALFA 100@4000; BRAV 30@3900; CHAR 70@1260",
    ),
    "a bare 'Cost' that is a total": (
        "Symbol,Shares,Cost,Price,Value\nALFA,100,4000,50,5000\nBRAV,30,3900,120,3600\n",
        "ALFA 100@4000; BRAV 30@3900",
    ),
    "a bare 'Cost' with nothing beside it": (
        "Symbol,Shares,Cost\nALFA,100,400\nBRAV,30,130\n",
        "ALFA 100@?; BRAV 30@?",
    ),
    "a 'Cost basis' the size of a price": (
        "Symbol,Shares,Cost basis,Price,Value\nALFA,100,40,50,5000\nBRAV,30,130,120,3600\n",
        "ALFA 100@?; BRAV 30@?",
    ),
    "a cost that its gain contradicts": (
        "Symbol,Quantity,Price,Value,Cost basis,Gain/loss\nALFA,100,50,5000,4001,999\n"
        "BRAV,30,120,3600,3091,-301\nCHAR,70,20,1400,1261,139\n",
        "ALFA 100@4001; BRAV 30@?; CHAR 70@1261",
    ),
    "costs that miss their total": (
        "Symbol,Quantity,Price,Value,Cost basis\nALFA,100,50,5000,4001\nBRAV,30,120,3600,3091\n"
        "Total,,,8600,7902\n",
        "ALFA 100@?; BRAV 30@?",
    ),
    "a total of the quantities alone": (
        "Symbol,Quantity,Price,Value,Cost basis\nALFA,100,50,5000,4001\nBRAV,30,120,3600,3901\n"
        "Total,130,,,\n",
        "ALFA 100@4001; BRAV 30@3901",
    ),
    "gains that miss their total": (
        "Symbol,Quantity,Price,Value,Total gain\nALFA,100,50,5000,999\nBRAV,30,120,3600,301\n"
        "Total,,,8600,698\n",
        "ALFA 100@?; BRAV 30@?",
    ),
    "the day's gain, under a plain header": (
        "Symbol,Quantity,Price,Change,Value,Gain/Loss\nALFA,100,50,0.50,5000,50.00\n"
        "BRAV,30,120,-1.00,3600,-30.00\n",
        "ALFA 100@?; BRAV 30@?",
    ),
    "a gain in percent alone": (
        "Symbol,Quantity,Price,Value,Gain\nALFA,100,50,5000,25%\nBRAV,30,120,3600,-8%\n",
        "ALFA 100@?; BRAV 30@?",
    ),
    "fundamentals": (
        "Symbol,Shares,Price,Value,Book Value,Price/Book,Avg Vol,50 Day Average,Open\n"
        "ALFA,100,50,5000,12.5,4,812000,48.2,49.6\nBRAV,30,120,3600,60,2,90400,118.0,121.3\n",
        "ALFA 100@?; BRAV 30@?",
    ),
    "an adjusted cost beside the original": (
        "Symbol,Date acquired,Original cost,Quantity,Price,Market value,Adjusted cost,"
        "Wash sale loss disallowed\nALFA,13/10/2024,490.00,10,50,500.00,580.00,90.00\n"
        "BRAV,02/03/2021,3901.00,30,120,3600.00,3901.00,\n",
        "ALFA 10@580/2024-10-13; BRAV 30@3901/2021-03-02",
    ),
    "an order of dates that nothing shows": (
        "Symbol,Purchase date,Quantity,Price,Value,Total cost\nALFA,03/04/2021,100,50,5000,4001\n"
        "BRAV,05/05/2022,30,120,3600,3901\n",
        "ALFA 100@4001; BRAV 30@3901/2022-05-05",
    ),
    "costs as money that went out": (
        "Symbol,Quantity,Price,Value,Cost,Unrealised P/L\nALFA,100,50,5000,-4001,999\n"
        "BRAV,30,120,3600,-3901,-301\n",
        "ALFA 100@4001; BRAV 30@3901",
    ),
    "lots in a table of their own": (
        "Symbol,Quantity,Price,Market Value\nALFA,100,50,5000\nBRAV,30,120,3600\n\nTax lots\n"
        "Symbol,Date acquired,Shares,Total cost\nALFA,2021-03-15,60,1800\nALFA,2024-07-01,40,2201\n"
        "BRAV,2022-01-20,30,3901\n",
        "ALFA 60@1800/2021-03-15,40@2201/2024-07-01; BRAV 30@3901/2022-01-20",
    ),
    "a gain and its percentage in one cell": (
        "Symbol,Quantity,Price,Value,Unrealized Gain/Loss $ Chg % Chg\n"
        "ALFA,100,$50.00,$5000.00,+$999.00 +24.97%\nBRAV,30,$120.00,$3600.00,-$301.00 -7.72%\n",
        "ALFA 100@4001; BRAV 30@3901",
    ),
    "losses without their sign": (
        "Symbol,Quantity,Price,Value,Gain,Loss\nALFA,100,50,5000,999,\nBRAV,30,120,3600,,301\n",
        "ALFA 100@4001; BRAV 30@?",
    ),
    "a short year that comes first": (
        "銘柄コード,買付日,数量,取得単価,現在値,評価額\n1111,21/03/15,100,4000,5000,500000\n",
        "1111 100@400000/2021-03-15",
    ),
    "an early winner": (
        "Symbol,Quantity,Price,Value,Total cost\nALFA,20,500,10000,480\n",
        "ALFA 20@480",
    ),
}

HEAD = "Symbol,Quantity,Price,Value\n"
ONE, TWO = "ALFA,100,50,5000\n", "BRAV,30,120,3600\n"
#: Each account as its name, its kind, its cash and its symbols.
ACCOUNTS = {
    "a block each, with a balance below": (
        f"Individual ...123\n{HEAD}{ONE}\nCash:,101.50\n\n"
        f"Roth Contributory IRA ...456\n{HEAD}{ONE}{TWO}\nCash:,20.25\n",
        [
            ("Individual …123", "taxable", 101.5, "ALFA"),
            ("Roth IRA …456", "sheltered", 20.25, "ALFA BRAV"),
        ],
    ),
    "sections of one account": (
        f"SIPP 12345678\nShares\n{HEAD}{ONE}\nFunds\n{HEAD}{TWO}",
        [("SIPP …678", "sheltered", None, "ALFA BRAV")],
    ),
    "headings within a table": (
        f"{HEAD}TFSA 5550001\n{ONE}Cash,,,10\nRRSP 5550002\n{TWO}",
        [("TFSA …001", "sheltered", 10, "ALFA"), ("RRSP …002", "sheltered", None, "BRAV")],
    ),
    "a subtotal below each": (
        f"{HEAD}{ONE}Total Joint,,,5000\n{TWO}Total HSA,,,3600\n",
        [("Joint", "taxable", None, "ALFA"), ("HSA", "sheltered", None, "BRAV")],
    ),
    "named in the first row only": (
        f"Account,{HEAD}Pat's 401(k),{ONE},{TWO}Pat Example,{ONE}",
        [("401(k)", "sheltered", None, "ALFA BRAV"), (None, "taxable", None, "ALFA")],
    ),
    "two people's": (
        f"Owner,Account type,{HEAD}Ira Example,Brokerage,{ONE}Isa Example,Brokerage,{TWO}",
        [("Brokerage", "taxable", None, "ALFA"), ("Brokerage", "taxable", None, "BRAV")],
    ),
    "a column under any header": (
        f"Wrapper,{HEAD}ISA,{ONE}GIA,{TWO}",
        [("ISA", "sheltered", None, "ALFA"), ("GIA", "taxable", None, "BRAV")],
    ),
    "types without any known word": (
        f"Account type,{HEAD}Personal,{ONE}TFSA,{TWO}RRSP,{ONE}",
        [
            (None, "taxable", None, "ALFA"),
            ("TFSA", "sheltered", None, "BRAV"),
            ("RRSP", "sheltered", None, "ALFA"),
        ],
    ),
    "a score": (f"client_score,{HEAD}1,{ONE}2,{TWO}", [(None, "taxable", None, "ALFA BRAV")]),
    "cash and margin of one number": (
        f"Account Number,Account Type,{HEAD}Z7770001,Cash,{ONE}Z7770001,Margin,{TWO}",
        [("Margin …001", "taxable", None, "ALFA BRAV")],
    ),
    "kinds and cash in a summary": (
        "Account number,Account type,Cash\n5550001,TFSA,10.50\n5550002,Margin,20.25\n"
        f"5550003,RRSP,7.10\n\nAccount number,{HEAD}5550001,{ONE}5550002,{TWO}",
        [
            ("TFSA …001", "sheltered", 10.5, "ALFA"),
            ("Margin …002", "taxable", 20.25, "BRAV"),
            ("RRSP …003", "sheltered", 7.1, ""),
        ],
    ),
    "Japanese sections": (
        "株式(特定預り)\n銘柄コード,保有株数,現在値,評価額\n1111,100,5000,500000\n\n"
        "株式(NISA預り(成長投資枠))\n銘柄コード,保有株数,現在値,評価額\n2222,30,1200,36000\n",
        [("特定", "taxable", None, "1111"), ("NISA", "sheltered", None, "2222")],
    ),
    "securities with such names": (
        "Symbol,Name,Quantity,Price,Value\n"
        "ISA,ISA Energia,100,50,5000\nPEA,Roth IRA Corp,30,120,3600\n",
        [(None, "taxable", None, "ISA PEA")],
    ),
    "lots of such a ticker": (
        "PEA Lot Details\nOpen Date,Quantity,Price,Market Value\n2021-03-15,60,50,3000\n"
        "2024-07-01,40,50,2000\n",
        [(None, "taxable", None, "PEA")],
    ),
    "people with such names": (
        f"Positions for David Roth\nClient name:,IRA EXAMPLE\n{HEAD}{ONE}",
        [(None, "taxable", None, "ALFA")],
    ),
    "Icelandic money": (f"Values in ISK\n{HEAD}{ONE}", [(None, "taxable", None, "ALFA")]),
    "a remark": (
        f"Cost basis is not reported for IRA accounts\n{HEAD}{ONE}",
        [(None, "taxable", None, "ALFA")],
    ),
}
