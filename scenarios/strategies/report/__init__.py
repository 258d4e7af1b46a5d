"""The report puts a budget strategy into words, for its page, its paper and its workbook."""
