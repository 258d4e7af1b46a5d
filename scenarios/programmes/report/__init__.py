"""The report puts a works programme into words, for its page, its paper and its workbook."""
