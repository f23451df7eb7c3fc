c as typed at a terminal: lower case, tabs and blank lines

	integer fib(12)
	data fib(1), fib(2) /1, 1/
	do 10 i = 3, 12
10	fib(i) = fib(i-1) +
* a comment among continuations
	1 fib(i-2)
	write (6, 20) fib
20	format (' Mixed Case', 5h kept, 12i4)
	stop
	end

