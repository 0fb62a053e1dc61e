"""Tells from a tab's messages whether the server has finished the runs that the user's actions asked for."""

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg


class Runs:
    """A progress bar's timed redraws are runs too, but answer no action."""

    def __init__(self):
        self.asked = self.answered = self._begun = 0
        self._in_fragment = False

    def on_sent(self, frame):
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
            self.asked += 1
            self._in_fragment = bool(message.rerun_script.fragment_id)
            if self._in_fragment:
                self._begun = self.asked

    def on_received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            self._begun = self.asked
        elif message.HasField("script_finished"):
            whole = message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
            part = message.script_finished == ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
            if whole or (part and self._in_fragment):
                self.answered = self._begun
