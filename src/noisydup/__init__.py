"""noisydup"""
