param wall = 3
print("sizes are loaded")
