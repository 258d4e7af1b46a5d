"""The report puts a deck study into words, for its page, its paper and its workbook."""
