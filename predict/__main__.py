from predict.cli.main import main

main(prog_name="predict")
