"""A local server that answers as Space-Track and CelesTrak are documented to."""

import json
import re
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit

from samples import as_csv, omm, weather_rows

IDENTITY = "tester@example.org"
PASSWORD = "not a/real&password"
THROTTLED = "You've violated your query rate limit."


class Services:
    def __init__(self):
        self.url = ""
        self.requests = []
        self.proxied = 0
        self.sets = []
        self.decays = []
        self.groups = {}
        self.weather = as_csv(weather_rows())
        self.satcat = "OBJECT_NAME,NORAD_CAT_ID,DECAY_DATE\nA,70001,\nB,70002,2023-05-06\n"
        self.cookies = set()
        self.unanswerable = set()
        self.most_histories = 100
        self._scripted = []

    def publish(self, norad_id, *days):
        for day in days:
            created = max(str(day), "2004-08-15")
            self.sets.append(omm(norad_id, f"{day}T06:00:00.000000", CREATION_DATE=f"{created}T09:00:00"))

    def answer_once(self, part_of_path, status, body="", headers=None, skip=0):
        """Replace one reply, after `skip` matching requests. `body` may be a function that gives it."""
        self._scripted += [(part_of_path, None)] * skip + [(part_of_path, (status, body, headers or {}))]

    def asked(self, part_of_path):
        return [path for path in self.requests if part_of_path in path]

    def reply(self, path, form, cookie):
        self.requests.append(path)
        entry = next((entry for entry in self._scripted if entry[0] in path), None)
        if entry:
            self._scripted.remove(entry)
            if entry[1]:
                return entry[1]
        if path == "/ajaxauth/login":
            if form != {"identity": [IDENTITY], "password": [PASSWORD]}:
                return 200, '{"Login":"Failed"}', {}
            cookie = f"chocolatechip={len(self.requests)}"
            self.cookies.add(cookie)
            return 200, '""', {"Set-Cookie": f"{cookie}; Path=/"}
        if path.startswith("/basicspacedata/query/"):
            return (*self._spacetrack(path), {}) if cookie in self.cookies else (401, "", {})
        if path.startswith("/NORAD/elements/gp.php?"):
            return 200, self._celestrak(parse_qs(urlsplit(path).query)), {}
        files = {"/SpaceData/SW-All.csv": self.weather, "/pub/satcat.csv": self.satcat}
        return (200, files[path], {}) if path in files else (404, "<html>Not found</html>", {})

    def _spacetrack(self, path):
        parts = path.split("/")[3:]
        query = dict(zip(parts[::2], parts[1::2], strict=True))
        whole = (query.get("decay_date"), query.get("epoch")) == ("null-val", ">now-10")
        ids = (
            {row["NORAD_CAT_ID"] for row in self.sets}
            if whole
            else set(map(int, query["NORAD_CAT_ID"].split(",")))
        )
        if query["class"] == "gp_history" and (ids & self.unanswerable or len(ids) > self.most_histories):
            return 504, "Gateway Timeout"
        if query["format"] != "json" or query["class"] not in ("gp", "gp_history", "decay"):
            return 400, "Your query is not valid"
        if query["class"] == "decay":
            rows = [row for row in self.decays if int(row["NORAD_CAT_ID"]) in ids]
        elif query["class"] == "gp":
            rows = self._latest(ids)
        else:
            field = "EPOCH" if "EPOCH" in query else "CREATION_DATE"
            start, end = re.fullmatch(r"([\d-]{10})--([\d-]{10})", query[field]).groups()
            rows = [r for r in self.sets if r["NORAD_CAT_ID"] in ids and start <= r[field] <= end]
        return 200, json.dumps([{key: str(value) for key, value in row.items()} for row in rows])

    def _celestrak(self, query):
        if query.get("FORMAT") != ["JSON"] or ("GROUP" in query and query["GROUP"][0] not in self.groups):
            return "Invalid query: the group or the format is not known"
        ids = self.groups[query["GROUP"][0]] if "GROUP" in query else [int(query["CATNR"][0])]
        rows = self._latest(ids)
        return json.dumps(rows) if rows else "No GP data found"

    def _latest(self, ids):
        rows = sorted((row for row in self.sets if row["NORAD_CAT_ID"] in ids), key=lambda row: row["EPOCH"])
        return list({row["NORAD_CAT_ID"]: row for row in rows}.values())


@contextmanager
def running_services():
    services = Services()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            form = parse_qs(self.rfile.read(int(self.headers.get("Content-Length", 0))).decode())
            # Asked as a proxy, it answers for itself.
            path = unquote(self.path).removeprefix(services.url)
            services.proxied += self.path.startswith("http")
            status, body, headers = services.reply(path, form, self.headers.get("Cookie"))
            body = (body() if callable(body) else body).encode()
            with suppress(ConnectionError):
                self.send_response(status)
                for name, value in ({"Content-Length": len(body)} | headers).items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(body)

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        services.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        try:
            yield services
        finally:
            server.shutdown()
