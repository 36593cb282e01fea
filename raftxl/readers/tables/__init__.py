"""Tables as people save them: delimited or fixed-width text, xlsx, xls and ods."""
