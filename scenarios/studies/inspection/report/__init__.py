"""The report puts an inspection study into words, for its page, its paper and its workbook."""
