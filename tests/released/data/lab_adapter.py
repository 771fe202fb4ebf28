import subprocess
import sys

from gtpspec.adapter import Adapter


class Lab(Adapter):
    roles = ("ggsn",)
    owns_node = can_restart = True
    node = None

    def start(self):
        serve = ["serve", "--bind", self.settings.host, "--state", "lab-counter"]
        self.node = subprocess.Popen([sys.executable, "-m", "gtpspec", *serve], stdout=subprocess.DEVNULL)
        return {"name": "Lab GGSN", "ping": "198.51.100.1"}

    def stop(self):
        if self.node:
            self.node.terminate()
            self.node.wait()

    def restart(self):
        self.stop()
        self.start()
